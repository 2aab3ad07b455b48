// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include "dsp/prefetch.h"

#include <algorithm>
#include <cstdint>
#include <deque>

namespace gr::chirphop::interference {

/// The samples of a channel that are still being worked on, addressed by their number.
class Stream
{
public:
    std::int64_t end() const { return end_; }
    Sample* at(std::int64_t index) { return samples_.data() + (index - first_); }

    void append(const Samples& samples)
    {
        // Copying into room that exists is several times faster than inserting.
        samples_.resize(
            std::max(samples_.size(), static_cast<std::size_t>(end_ - first_) + samples.size()));
        std::copy(samples.begin(), samples.end(), at(end_));
        end_ += static_cast<std::int64_t>(samples.size());
        dsp::prefetch(at(end_), std::min(samples.size(), samples_.size() - (end_ - first_)));
    }

    /// Replaces `out` by the samples before `index` that have not been taken yet.
    void take_before(std::int64_t index, Samples& out)
    {
        out.resize(std::max(taken_, index) - taken_);
        std::copy_n(at(taken_), out.size(), out.begin());
        taken_ = std::max(taken_, index);
        // The rest is moved to the front seldom enough for that to cost little.
        if (taken_ - first_ > end() - taken_) {
            std::copy(at(taken_), at(end_), samples_.begin());
            first_ = taken_;
        }
    }

private:
    Samples samples_;
    std::int64_t first_ = 0;
    std::int64_t taken_ = 0;
    std::int64_t end_ = 0;
};

} // namespace gr::chirphop::interference
