// SPDX-License-Identifier: GPL-3.0-or-later

#include "gps_watch.h"

#include "base/require.h"
#include "text/location.h"
#include "text/text.h"

#include <utility>

namespace gr::chirphop::radio {
namespace {

/// By the computer's clock, a pulse must come this near to a whole second.
constexpr double max_computer_error_s = 0.2;
/// A reading of the radio's clock that takes longer says too little of the computer's.
constexpr double max_reading_s = 0.05;
constexpr double max_pulse_gap_s = 1.5;

} // namespace

GpsWatch::GpsWatch(std::shared_ptr<gr::uhd::usrp_block> usrp, bool has_gpsdo, Tell tell)
    : usrp_(std::move(usrp)), has_gpsdo_(has_gpsdo), tell_(std::move(tell))
{
    const std::vector<std::string> sensors = usrp_->get_mboard_sensor_names(0);
    require(
        !has_gpsdo || std::count(sensors.begin(), sensors.end(), "gps_locked") > 0,
        "this radio has no GPSDO: fit one, or give a pulse per second with --time-source external");
}

void GpsWatch::operator()()
{
    std::string trouble;
    try {
        trouble = has_gpsdo_ ? read_gpsdo() : read_computer_clock();
    } catch (const std::exception&) { // UHD throws if a sentence is late or garbled
        trouble = "the GPS receiver does not answer";
    }
    if (std::exchange(trouble_, trouble) != trouble && !trouble.empty())
        tell_({{gateway::Message::Kind::gps_lost}, trouble});
}

std::string GpsWatch::read_gpsdo()
{
    if (!usrp_->get_mboard_sensor("gps_locked", 0).to_bool())
        return "the GPSDO has no lock";
    location_ = location_in_gga(usrp_->get_mboard_sensor("gps_gpgga", 0).value);
    // It waits for the GPSDO's next sentence, which follows the pulse of the second that it names.
    const std::int64_t unix_s = std::stoll(usrp_->get_mboard_sensor("gps_time", 0).value);
    tell_pulse(usrp_->get_time_last_pps(0), unix_s);
    return "";
}

std::string GpsWatch::read_computer_clock()
{
    const ::uhd::time_spec_t pulse = usrp_->get_time_last_pps(0);
    const double before_s = unix_time_now();
    const double age_s = (usrp_->get_time_now(0) - pulse).get_real_secs();
    if (unix_time_now() - before_s > max_reading_s)
        return trouble_;
    if (age_s > max_pulse_gap_s)
        return "no pulse per second comes";
    const double unix_s = before_s - age_s;
    if (std::abs(unix_s - std::round(unix_s)) > max_computer_error_s)
        return "the computer's clock does not agree with the pulse per second";
    tell_pulse(pulse, std::llround(unix_s));
    return "";
}

void GpsWatch::tell_pulse(const ::uhd::time_spec_t& pulse, std::int64_t unix_s)
{
    if (std::exchange(last_unix_s_, unix_s) != unix_s)
        tell_({{gateway::Message::Kind::pulse,
                Timestamp(pulse.get_full_secs(), pulse.get_frac_secs()),
                {},
                unix_s - unix_minus_gps_s,
                location_}});
}

} // namespace gr::chirphop::radio
