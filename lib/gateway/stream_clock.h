// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstdint>
#include <optional>

namespace gr::chirphop::gateway {

/// The time of each sample of a stream: from the radio's timestamps if it gives any, and else by
/// counting. Without timestamps, a loss shows as samples that come lastingly later.
class StreamClock
{
public:
    void stamp(std::uint64_t sample, double time_s);

    /// Tells that the samples before this one had come by this time on the computer's clock.
    void note_arrival(std::uint64_t sample, double rate_hz, double arrival_s);

    double time_of(std::uint64_t sample, double rate_hz) const;

private:
    std::uint64_t sample_ = 0;
    double time_s_ = 0;
    bool is_stamped_ = false;
    double window_end_s_ = 0;
    std::optional<double> min_lag_s_;   ///< in this window
    std::optional<double> usual_lag_s_; ///< in the last
};

} // namespace gr::chirphop::gateway
