// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <algorithm>
#include <cstdint>
#include <deque>

namespace gr::chirphop::interference {

/// The samples of a channel that are still being worked on, addressed by their number.
class Stream
{
public:
    std::int64_t end() const { return first_ + static_cast<std::int64_t>(samples_.size()); }
    Sample* at(std::int64_t index) { return samples_.data() + (index - first_); }

    void append(const Samples& samples)
    {
        samples_.insert(samples_.end(), samples.begin(), samples.end());
    }

    /// Replaces `out` by the samples before `index` that have not been taken yet.
    void take_before(std::int64_t index, Samples& out)
    {
        out.assign(at(taken_), at(std::max(taken_, index)));
        taken_ = std::max(taken_, index);
        // The rest is moved to the front seldom enough for that to cost little.
        if (taken_ - first_ > 2 * (end() - taken_)) {
            samples_.erase(samples_.begin(), samples_.begin() + (taken_ - first_));
            first_ = taken_;
        }
    }

private:
    Samples samples_;
    std::int64_t first_ = 0;
    std::int64_t taken_ = 0;
};

} // namespace gr::chirphop::interference
