// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop::hosts::meshtastic {

/// Publishes the packets whose senders consent, as Meshtastic's nodes do. The configuration's topic
/// is the root of theirs.
Output envelope_output(const MqttConfig& config, std::uint32_t own_node, double rssi_offset_db);

} // namespace gr::chirphop::hosts::meshtastic
