// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include <optional>

namespace gr::chirphop::hosts::meshtastic {

/// The content, if the frame is another node's Meshtastic packet that has been decrypted. Else
/// null.
const Record* decrypted_in(const Record& frame);

/// Such a frame as the message MeshPacket. With a channel's index it is in clear, and without one
/// as it was on the air.
std::string mesh_packet_of(const Record& frame, double rssi_offset_db, std::optional<int> channel);

} // namespace gr::chirphop::hosts::meshtastic
