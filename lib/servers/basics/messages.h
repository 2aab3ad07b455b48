// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The JSON of LoRa Basics Station's protocol, version 2. What reads a message throws if it cannot.

#include "servers/basics/router_config.h"
#include "servers/uplink.h"
#include "servers/wire.h"

namespace gr::chirphop::gateway::basics {

/// The protocol's `xtime`: microseconds on the radio's clock in 48 bits, under a number that
/// differs for each run of that clock.
struct Session {
    std::int64_t number;

    std::int64_t xtime_at(const Timestamp& time) const;
    /// The time nearest to `now_s`. Throws std::invalid_argument for another session's.
    Timestamp time_of(std::int64_t xtime, double now_s) const;
};

std::string discovery_request(const Bytes& eui);
/// The URI that the answer names. Throws std::invalid_argument with the server's refusal.
std::string discovered_uri(const nlohmann::json& message);

std::string version_message();

/// A jreq, updf or propdf. Nothing for a frame that is no uplink of a data rate and a network of
/// the server's. `ref_time_s` is the server's clock.
std::optional<std::string> uplink_message(const Uplink& uplink, const RouterConfig& config,
                                          Session session, double rssi_offset_db,
                                          double ref_time_s);

/// One way to send what a dnmsg asks for.
struct Window {
    DownlinkRequest request;
    /// The dntxed that tells the server that it has been sent at this time.
    std::function<std::string(double time_s)> confirmation;
};

/// In the order in which they are to be tried: RX1 first.
std::vector<Window> windows_in(const nlohmann::json& message, const RouterConfig& config,
                               Session session, double now_s);

/// What a dnsched asks for. Each is sent by itself, and none is confirmed.
std::vector<DownlinkRequest> schedule_in(const nlohmann::json& message, const RouterConfig& config,
                                         Session session, double now_s);

} // namespace gr::chirphop::gateway::basics
