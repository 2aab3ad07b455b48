// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "servers/uplink.h"
#include "servers/wire.h"

namespace gr::chirphop::gateway {

// Semtech's packet forwarder protocol, version 2.

constexpr int semtech_port = 1700;
constexpr char semtech_version = 2;
enum DatagramType : char { push_data, push_ack, pull_data, pull_resp, pull_ack, tx_ack };

/// From a gateway to its server.
std::string datagram_of(DatagramType type, std::uint16_t token, const Bytes& eui,
                        const std::string& json);

/// The wrapping microsecond counter at a time on the radio's clock.
std::uint32_t counter_at(const Timestamp& time);

/// What a PUSH_DATA holds for a frame; nothing for a modem that the protocol does not know.
std::optional<std::string> rxpk_json(const Uplink& uplink, int channel, double rssi_offset_db);

struct Statistics {
    std::int64_t heard = 0;
    std::int64_t good = 0;
    std::int64_t forwarded = 0;
    std::int64_t pushed = 0; ///< datagrams
    std::int64_t acknowledged = 0;
    std::int64_t downlinks = 0;
    std::int64_t sent = 0;
    std::optional<Location> location{};
};

std::string stat_json(const Statistics& statistics, double unix_time_s);

/// From what a PULL_RESP holds. Its counter is read as the time nearest to `now_s`.
/// Throws std::invalid_argument, with text that is safe to print.
DownlinkRequest parse_txpk(const std::string& text, int sync_word, double now_s);

/// What a TX_ACK holds.
std::string txpk_ack_json(const DownlinkVerdict& verdict);

} // namespace gr::chirphop::gateway
