// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "devices.h"

#include <gnuradio/uhd/usrp_block.h>

namespace gr::chirphop::radio {

/// Tells the command the time of each pulse per second on a USRP's clock, and which second it has
/// started. So that clock is never set, and the samples' times run on when the lock comes or goes.
class GpsWatch
{
public:
    /// Throws std::invalid_argument if it is to read a GPSDO that is not there.
    GpsWatch(std::shared_ptr<gr::uhd::usrp_block> usrp, bool has_gpsdo, Tell tell);

    /// To be called several times a second.
    void operator()();

private:
    /// These return what is wrong, if anything.
    std::string read_gpsdo();
    std::string read_computer_clock();
    void tell_pulse(const ::uhd::time_spec_t& pulse, std::int64_t unix_s);

    std::shared_ptr<gr::uhd::usrp_block> usrp_;
    bool has_gpsdo_;
    Tell tell_;
    std::optional<Location> location_;
    std::int64_t last_unix_s_ = 0;
    std::string trouble_;
};

} // namespace gr::chirphop::radio
