// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/downlinks.h>
#include <gnuradio/chirphop/output_config.h>

namespace gr::chirphop::gateway {

/// The link to a network server, in any protocol: uplinks go in here, and the server's downlinks
/// come out to a DownlinkScheduler. No call waits for the network.
class CHIRPHOP_API Server
{
public:
    virtual ~Server() = default;

    /// Leaves out frames that the protocol has no place for. Throws std::invalid_argument if the
    /// record lacks a key.
    virtual void send_uplink(const Record& frame) = 0;

    /// What a Station calls. Override it to get the frame itself, whose values are not rounded. The
    /// record adds what the protocols have read.
    virtual void send_frame(const Frame& /*frame*/, const Record& record) { send_uplink(record); }

    /// For the statistics: frames that failed, and were not given to send_uplink().
    virtual void count_bad(std::int64_t count) = 0;

    /// Whether the server has answered lately.
    virtual bool is_up() const = 0;

    /// For the user, as in "localhost:1700 as gateway 0016c001ff10a235".
    virtual std::string description() const = 0;
};

/// What a gateway gives each of its servers.
struct ServerContext {
    DownlinkScheduler& downlinks;    ///< outlives the server
    std::vector<double> channels_hz; ///< numbers the channels
    Report report;
};

/// Starts a link. A server that cannot be reached is only reported.
using ServerFactory = std::function<std::unique_ptr<Server>(const ServerContext&)>;

/// Semtech's UDP packet forwarder. Throws std::invalid_argument, naming the setting and the fix.
CHIRPHOP_API ServerFactory semtech_forwarder(const ForwarderConfig& config);

/// The limits on downlinks that a forwarder's configuration holds.
CHIRPHOP_API DownlinkPolicy policy_of(const ForwarderConfig& config);

} // namespace gr::chirphop::gateway
