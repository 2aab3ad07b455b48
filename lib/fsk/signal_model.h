// SPDX-License-Identifier: GPL-3.0-or-later

// What the receiver's steps take a frame to be.

#pragma once

#include "fsk/packet.h"

namespace gr::chirphop::fsk {

/// Samples in a bit. For LoRaWAN that is 250 kS/s, which the front end also makes for LoRa.
constexpr int oversampling = 5;

/// A frame is found by its marker: the end of the preamble, and the sync word.
constexpr int marker_preamble_bits = 8 * min_preamble;
constexpr int marker_bits = marker_preamble_bits + 8 * sync_bytes;
constexpr int marker_samples = marker_bits * oversampling;

inline Symbols marker_of(Preamble preamble) { return symbols_of(head_of(preamble, min_preamble)); }

/// One pulse shape serves for all transmitters. It lies between BT 0.5 and unshaped FSK.
constexpr double assumed_bt = 0.8;

} // namespace gr::chirphop::fsk
