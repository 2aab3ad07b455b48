// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/gateway.h>

namespace gr::chirphop::gateway {

/// Gains in dB, by the driver's names for its amplifiers.
using StageGains = std::map<std::string, double>;

/// A radio, or a stream of samples. What is left out is chosen to suit the radio and the channels.
struct RadioConfig {
    std::string device; ///< uhd:ARGS, soapy:ARGS or zmq:ADDRESS
    std::optional<double> rate_hz{};
    std::optional<double> center_hz{};
    int inputs = 1;
    std::optional<double> gain_db{};
    StageGains stage_gains{}; ///< set after the overall gain
    std::string antenna{};
    std::optional<double> analog_bw_hz{};
    std::map<std::string, std::string> driver_settings{};
    std::string clock_source{};
    std::string time_source{};
    std::string publish{}; ///< a ZeroMQ address to serve the first input on

    std::optional<double> tx_gain_db{};
    StageGains tx_stage_gains{};
    std::string tx_antenna{};

    /// The external pulse per second starts each second of UTC, and the computer's clock tells
    /// which.
    bool gps_pps = false;

    bool has_gps() const { return gps_pps || time_source == "gpsdo"; }
};

/// Opens the radio for a gateway's channels, and again whenever it stalls or goes. Its driver runs
/// in the program chirphop-radio, which is installed with the library. Throws
/// std::invalid_argument.
CHIRPHOP_API SourceFactory radio_source(const RadioConfig& config);

} // namespace gr::chirphop::gateway
