// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/gps_clock.h"

namespace gr::chirphop::gateway {
namespace {

/// The rate is measured over so many. More average out the ticks of the radio's clock, and follow a
/// crystal's drift more slowly.
constexpr std::size_t max_pulses = 8;
constexpr double max_rate_error = 100e-6;
constexpr double max_pulse_age_s = 4;

double rate_between(const GpsReference& earlier, const GpsReference& later)
{
    return (later.pulse - earlier.pulse) / static_cast<double>(later.gps_s - earlier.gps_s);
}

} // namespace

void GpsClock::add(const GpsReference& pulse)
{
    is_in_doubt_ =
        !pulses_.empty() && !(std::abs(rate_between(pulses_.back(), pulse) - 1) < max_rate_error);
    if (is_in_doubt_)
        pulses_.clear();
    pulses_.push_back(pulse);
    pulses_.back().rate = pulses_.size() > 1 ? rate_between(pulses_.front(), pulse) : 1;
    if (pulses_.size() > max_pulses)
        pulses_.pop_front();
}

void GpsClock::reset() { *this = {}; }

std::optional<GpsReference> GpsClock::reference(const Timestamp& now) const
{
    if (pulses_.empty() || is_in_doubt_ || now - pulses_.back().pulse > max_pulse_age_s)
        return std::nullopt;
    return pulses_.back();
}

} // namespace gr::chirphop::gateway
