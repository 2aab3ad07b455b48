// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/timestamp.h>

#include <optional>
#include <vector>

namespace gr::chirphop {

/// The Unix time of each sample of a recording. It runs at the sample rate, and jumps where the
/// recorder has paused or lost samples.
class Timeline
{
public:
    explicit Timeline(double rate_hz) : rate_hz_(rate_hz) {}

    /// Takes a time that the recording states. The samples must come in their order.
    void mark(std::uint64_t sample, const Timestamp& time);

    /// Gives the file's first sample this time, and keeps the jumps.
    void start_at(const Timestamp& time);

    /// Nothing if no time is known at all.
    std::optional<Timestamp> time_at(std::int64_t sample) const;

    std::size_t jumps() const { return marks_.empty() ? 0 : marks_.size() - 1; }

    /// The first sample after this one at which the time jumps, or else the largest number.
    std::uint64_t jump_after(std::uint64_t sample) const;

private:
    struct Mark {
        std::int64_t sample;
        Timestamp time;
    };

    /// The end if there is none. It is never the first mark, which also holds before its sample.
    std::vector<Mark>::const_iterator mark_after(std::int64_t sample) const;

    double rate_hz_;
    std::vector<Mark> marks_;
    std::optional<Timestamp> last_stated_;
};

} // namespace gr::chirphop
