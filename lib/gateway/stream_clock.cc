// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/stream_clock.h"

#include <algorithm>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

/// The least lag within this time is free of the computer's jitter.
constexpr double window_s = 1;
/// A smaller step is taken as the two clocks' difference.
constexpr double min_loss_s = 0.02;

} // namespace

void StreamClock::stamp(std::uint64_t sample, double time_s)
{
    sample_ = sample;
    time_s_ = time_s;
    is_stamped_ = true;
}

void StreamClock::note_arrival(std::uint64_t sample, double rate_hz, double arrival_s)
{
    if (is_stamped_)
        return;
    const double lag_s = arrival_s - static_cast<double>(sample) / rate_hz;
    if (!min_lag_s_)
        window_end_s_ = arrival_s + window_s;
    const double min_s = std::min(min_lag_s_.value_or(lag_s), lag_s);
    min_lag_s_ = min_s;
    if (arrival_s < window_end_s_)
        return;
    const double step_s = min_s - std::exchange(usual_lag_s_, min_s).value_or(min_s);
    time_s_ += step_s > min_loss_s ? step_s : 0;
    min_lag_s_.reset();
}

double StreamClock::time_of(std::uint64_t sample, double rate_hz) const
{
    return time_s_ + (static_cast<double>(sample) - static_cast<double>(sample_)) / rate_hz;
}

} // namespace gr::chirphop::gateway
