// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/stream_clock.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::gateway {
namespace {

/// A check spans more samples than a driver's buffer, within which even a wrong clock may count
/// well. SoapyRTLSDR 0.3.3 holds 2^17 in each, and counts their bytes, so it runs twice as fast.
constexpr std::uint64_t check_samples = 1 << 18;
constexpr double max_pace_error = 1e-3;
/// An overflow also fails a check, so one failure is not enough.
constexpr int max_failed_checks = 3;

/// The least lag within this time is free of the computer's jitter.
constexpr double window_s = 0.5;
/// A backlog grows or drains, but after a loss the lag stays: within this much, for so many
/// windows. More of them mistake fewer backlogs, and mend a loss later.
constexpr double steady_within_s = 0.005;
constexpr std::size_t steady_windows = 3;
/// A smaller step is taken as the two clocks' difference.
constexpr double min_loss_s = 0.02;

} // namespace

Timestamp StreamClock::Stamp::time_of(std::uint64_t other, double rate_hz) const
{
    return time + (static_cast<double>(other) - static_cast<double>(sample)) / rate_hz;
}

void StreamClock::stamp(std::uint64_t sample, const Timestamp& time, double rate_hz)
{
    const Stamp stamp{sample, time};
    if (!reference_)
        reference_ = origin_ = stamp;
    else if (wants_stamp(sample))
        check(stamp, rate_hz);
    if (stamps_ == Stamps::trusted)
        origin_ = stamp;
}

bool StreamClock::wants_stamp(std::uint64_t sample) const
{
    return stamps_ == Stamps::unchecked && reference_ &&
           sample >= reference_->sample + check_samples;
}

void StreamClock::check(const Stamp& stamp, double rate_hz)
{
    const Stamp before = reference_.value_or(stamp);
    const double counted_s = before.time_of(stamp.sample, rate_hz) - before.time;
    if (std::abs((stamp.time - before.time) / counted_s - 1) < max_pace_error)
        stamps_ = Stamps::trusted;
    else if (++failed_checks_ == max_failed_checks)
        stamps_ = Stamps::wrong;
    reference_ = stamp;
}

void StreamClock::note_arrival(std::uint64_t sample, double rate_hz, double arrival_s)
{
    if (reference_ && stamps_ == Stamps::trusted)
        return;
    const double lag_s = arrival_s - static_cast<double>(sample) / rate_hz;
    if (!min_lag_s_)
        window_end_s_ = arrival_s + window_s;
    const double min_s = std::min(min_lag_s_.value_or(lag_s), lag_s);
    min_lag_s_ = min_s;
    if (arrival_s < window_end_s_)
        return;
    end_window(min_s);
    min_lag_s_.reset();
}

void StreamClock::end_window(double min_lag_s)
{
    const double usual_s = std::min(usual_lag_s_.value_or(min_lag_s), min_lag_s);
    usual_lag_s_ = usual_s;
    last_lags_s_.push_back(min_lag_s);
    if (last_lags_s_.size() > steady_windows)
        last_lags_s_.pop_front();
    const auto [least, most] = std::minmax_element(last_lags_s_.begin(), last_lags_s_.end());
    const bool is_being_checked = reference_ && stamps_ == Stamps::unchecked;
    if (*most - *least > steady_within_s || is_being_checked)
        return;
    if (*least - usual_s > min_loss_s)
        origin_.time = origin_.time + (*least - usual_s);
    usual_lag_s_ = *least;
}

Timestamp StreamClock::time_of(std::uint64_t sample, double rate_hz) const
{
    return origin_.time_of(sample, rate_hz);
}

} // namespace gr::chirphop::gateway
