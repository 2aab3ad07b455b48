// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop::gateway {

/// Sends each frame to a Semtech UDP server as the gateway whose EUI is in the frame's key `site`.
/// It sends no keep-alives, so the server's downlinks still go to that gateway itself.
Output site_forwarder(const std::string& server, double rssi_offset_db);

} // namespace gr::chirphop::gateway
