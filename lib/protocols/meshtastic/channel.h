// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"
#include "protocols/meshtastic/packet.h"

namespace gr::chirphop::protocols::meshtastic {

/// A group of nodes with a key. Its packets carry only a hash of the name and the key.
struct Channel {
    std::string name; ///< if empty, it is that of whichever preset the nodes use
    Bytes key;        ///< 16 or 32 bytes; none if the channel is not encrypted

    /// Its name, if its packets have this hash.
    std::optional<std::string> name_for(std::uint8_t hash) const;

    /// As its sender puts it on the air, with this message Data. The channel must have a name.
    Bytes sealed(Packet packet, const std::string& data) const;

    /// Encrypts or decrypts.
    Bytes crypt(std::uint32_t from, std::uint32_t packet_id, const Bytes& body) const;
};

std::uint8_t channel_hash(const std::string& name, const Bytes& key);

/// The published key that new nodes have, which the apps show as AQ==.
Bytes default_key();

/// From NAME KEY, from KEY alone, or from a channel URL. Throws std::invalid_argument.
std::vector<Channel> channels_in(const KeyValue& line);

} // namespace gr::chirphop::protocols::meshtastic
