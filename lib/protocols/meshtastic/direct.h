// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/meshtastic/packet.h"

#include <deque>
#include <optional>

namespace gr::chirphop::protocols::meshtastic {

/// Opens the direct messages to and from the user's own nodes.
class DirectKeys
{
public:
    /// In Base64. Throws std::invalid_argument, and never quotes it.
    void add_private_key(const std::string& text);

    /// From a node's announcement.
    void learn_public_key(std::uint32_t node, const Bytes& key);

    /// The message Data, if one end is the user's and the other has announced its key.
    std::optional<Bytes> open(const Packet& packet) const;

private:
    std::vector<Bytes> private_keys_;
    std::deque<std::pair<std::uint32_t, Bytes>> announced_; ///< by node, the latest last
};

} // namespace gr::chirphop::protocols::meshtastic
