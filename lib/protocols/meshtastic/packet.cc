// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/packet.h"

namespace gr::chirphop::protocols::meshtastic {

Packet Packet::parse(const Bytes& bytes)
{
    ByteReader reader(bytes);
    Packet packet;
    for (std::uint32_t* word : {&packet.to, &packet.from, &packet.id})
        *word = static_cast<std::uint32_t>(reader.number(4));
    const std::int64_t flags = reader.number(1);
    packet.hop_limit = static_cast<int>(bits(flags, 0, 3));
    packet.want_ack = bit(flags, 3);
    packet.via_mqtt = bit(flags, 4);
    packet.hop_start = static_cast<int>(bits(flags, 5, 3));
    for (std::uint8_t* byte : {&packet.channel_hash, &packet.next_hop, &packet.relay})
        *byte = static_cast<std::uint8_t>(reader.number(1));
    packet.body = reader.rest();
    return packet;
}

Bytes Packet::bytes() const
{
    const int flags = hop_limit | int{want_ack} << 3 | int{via_mqtt} << 4 | hop_start << 5;
    return joined({little_endian(to, 4),
                   little_endian(from, 4),
                   little_endian(id, 4),
                   little_endian(flags, 1),
                   {channel_hash, next_hop, relay},
                   body});
}

} // namespace gr::chirphop::protocols::meshtastic
