// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Captures for Wireshark: pcap, with LoRaTap version 0.

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

std::string pcap_heading();
std::string pcap_entry(const Record& frame, double rssi_offset_db);

/// Makes a capture of ours fit to be added to. It gets back a heading that it has lost, and loses
/// an entry that was cut off. If it is damaged further in, it is also kept as it was, under its
/// name with
/// `.damaged`. Throws std::invalid_argument for any other kind of file.
void repair_pcap(const std::string& path);

} // namespace gr::chirphop
