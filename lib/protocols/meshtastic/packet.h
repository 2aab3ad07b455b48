// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/bytes.h"

namespace gr::chirphop::protocols::meshtastic {

constexpr std::uint32_t broadcast = 0xFFFFFFFF;
constexpr int usual_hops = 3;
constexpr int max_hops = 7;

/// What goes over the air: a clear header, and an encrypted message Data.
struct Packet {
    std::uint32_t to = broadcast;
    std::uint32_t from = 0;
    std::uint32_t id = 0;
    int hop_limit = usual_hops;
    int hop_start = usual_hops;
    bool want_ack = false;
    bool via_mqtt = false;
    std::uint8_t channel_hash = 0;
    std::uint8_t next_hop = 0; ///< the last byte of a node's number
    std::uint8_t relay = 0;    ///< likewise
    Bytes body{};

    /// Throws Malformed.
    static Packet parse(const Bytes& bytes);
    Bytes bytes() const;

    /// Such a packet is encrypted for one node, and has no channel.
    bool is_direct() const { return channel_hash == 0 && to != broadcast; }
};

} // namespace gr::chirphop::protocols::meshtastic
