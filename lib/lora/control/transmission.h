// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What one LoRa or SFusion transmission leaves on other channels than its own:
//
// - a copy, on a channel that overlaps it;
// - a ghost half a bandwidth away. A CFO of BW / 2 with an STO of half a symbol fits both the
//   up-chirps and the SFD, so that channel reads the halves of two symbols in each of its own;
// - a leak through the filters of any channel, if it is very strong.

#include <gnuradio/chirphop/frame.h>

namespace gr::chirphop::lora {

/// Whether `frame` is a copy, a ghost or a leak of `other`.
bool is_duplicate(const Frame& frame, const Frame& other);

/// The same, for a search of the whole band. That also finds a radio's spurs and mirror images,
/// which are much weaker copies at any place and in either direction, and bad frames among the
/// chirps of another width.
bool is_duplicate_or_image(const Frame& frame, const Frame& other);

/// Seconds for which a frame waits for a better copy from another channel.
double hold_s(const Frame& frame, bool channels_overlap);

} // namespace gr::chirphop::lora
