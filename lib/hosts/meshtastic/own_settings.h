// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What a client is told of the gateway.

#include "hosts/local_radio.h"
#include "protocols/meshtastic/channel.h"

namespace gr::chirphop::hosts::meshtastic {

enum class FromRadio {
    packet = 2,
    my_info,
    node_info,
    config,
    config_complete_id = 7,
    channel = 10,
    queue_status,
    metadata = 13
};

std::string from_radio(FromRadio field, const std::string& message);

/// The first eight of a keys file's channels and the public one.
std::vector<protocols::meshtastic::Channel> own_channels(const std::string& keys);

/// Of the preset that the radio sends with, which is also the name of a channel that has none.
std::string preset_name(const LocalRadio& radio);

// These give messages FromRadio, none of which holds a key.
std::string own_node_info(std::uint32_t number);
std::vector<std::string> own_settings(std::uint32_t number,
                                      const std::vector<protocols::meshtastic::Channel>& channels,
                                      const LocalRadio& radio);

} // namespace gr::chirphop::hosts::meshtastic
