// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

#include "text/file.h"

namespace gr::chirphop {

// `mode` is write or append. A named pipe is opened when it gets a reader, and again for the next.

/// A table, or JSON lines.
Output text_output(const std::string& path, File::Mode mode, bool json);

/// LoRa frames as pcap with LoRaTap version 0, which has no place for the other modems.
Output pcap_output(const std::string& path, File::Mode mode, double rssi_offset_db);

} // namespace gr::chirphop
