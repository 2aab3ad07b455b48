// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/server.h>

namespace gr::chirphop::gateway {

struct BasicsStationConfig {
    std::string uri;   ///< ws://HOST:PORT, or with TLS wss://HOST:PORT
    std::string eui{}; ///< 16 hex digits; if empty, it is made from the machine's identity
    /// PEM files. Without `ca_file`, the server's certificate must be signed by one of the system's
    /// authorities.
    std::string ca_file{};
    std::string certificate_file{};
    std::string key_file{};
    std::string token{}; ///< the value of the field Authorization
    double rssi_offset_db = default_rssi_offset_db;
    /// A server gets three times this to answer, and is given up after twice that much silence.
    double keepalive_s = 5;
};

/// The link to a network server by the protocol of LoRa Basics Station. It connects at once, since
/// the server tells the channels, and connects again whenever it must. Any thread may call it.
class CHIRPHOP_API BasicsStation
{
public:
    /// Throws std::invalid_argument, naming the setting and the fix. A server that cannot be
    /// reached is only reported.
    BasicsStation(const BasicsStationConfig& config, const Report& report);
    ~BasicsStation();

    /// The server's channels and band, if they have come or changed since the last call. That band
    /// allows nothing by itself: only a DownlinkPolicy does.
    std::optional<ChannelPlan> take_plan();

    /// For one Station at a time, which must not outlive this.
    ServerFactory server();

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway
