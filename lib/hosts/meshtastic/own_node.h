// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "hosts/local_radio.h"
#include "hosts/meshtastic/node_list.h"
#include "protocols/meshtastic/channel.h"

#include <deque>

namespace gr::chirphop::hosts::meshtastic {

/// The node that the clients take the gateway for. It never relays, and sends only their texts. Any
/// thread may call it. All that it gives are messages FromRadio.
class OwnNode
{
public:
    using Reply = std::function<void(const std::string&)>;

    /// `keys` is the text of a keys file, and `radio` must outlive it. It learns of nodes from the
    /// earlier frames in `recalled`.
    OwnNode(std::uint32_t number, const std::string& keys, LocalRadio& radio,
            const std::vector<Record>& recalled = {});

    /// Gives nothing for a frame that is not for the clients, or that they have had.
    std::optional<std::string> hear(const Record& frame);

    /// Keeps a message that no client was there for, until one has asked for the nodes.
    void keep(const std::string& message);

    /// Carries out a message ToRadio. False means that it must be given again later. Throws
    /// protocols::Malformed.
    bool obey(const Bytes& message, const Reply& reply);

private:
    void describe(std::uint32_t request, const Reply& reply);
    bool send(const Record& request, const Reply& reply);
    int channel_of(const Record& content) const;

    const std::uint32_t number_;
    const std::vector<protocols::meshtastic::Channel> channels_;
    LocalRadio& radio_;

    std::mutex mutex_; ///< for the rest
    NodeList nodes_;
    std::deque<std::string> kept_;
    std::deque<std::pair<std::uint32_t, std::uint32_t>>
        given_; ///< the last packets' senders and IDs
};

} // namespace gr::chirphop::hosts::meshtastic
