// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/timestamp.h>

#include <cstdint>
#include <deque>
#include <optional>

namespace gr::chirphop::gateway {

/// The time of each sample of a stream: from the radio's timestamps if it gives true ones, and else
/// by counting. Without timestamps, a loss shows as samples that come later from then on.
class StreamClock
{
public:
    /// What is known of the radio's timestamps. Unchecked ones give only the first sample's time,
    /// until two of them agree with the count of the samples between them.
    enum class Stamps { trusted, unchecked, wrong };

    explicit StreamClock(Stamps stamps = Stamps::trusted) : stamps_(stamps) {}

    void stamp(std::uint64_t sample, const Timestamp& time, double rate_hz);

    /// Whether a timestamp from this sample on would help to check the radio's clock.
    bool wants_stamp(std::uint64_t sample) const;

    Stamps stamps() const { return stamps_; }

    /// Tells that the samples before this one had come by this time on the computer's clock.
    void note_arrival(std::uint64_t sample, double rate_hz, double arrival_s);

    Timestamp time_of(std::uint64_t sample, double rate_hz) const;

private:
    struct Stamp {
        std::uint64_t sample = 0;
        Timestamp time;

        Timestamp time_of(std::uint64_t other, double rate_hz) const;
    };

    void check(const Stamp& stamp, double rate_hz);
    void end_window(double min_lag_s);

    Stamps stamps_;
    Stamp origin_;
    std::optional<Stamp> reference_; ///< that the next stamp is checked against
    int failed_checks_ = 0;

    double window_end_s_ = 0;
    std::optional<double> min_lag_s_; ///< in this window
    std::deque<double> last_lags_s_;  ///< the same in the last few
    std::optional<double> usual_lag_s_;
};

} // namespace gr::chirphop::gateway
