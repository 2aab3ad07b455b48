// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Puts a Listening's channels on its input.

#include <gnuradio/chirphop/listening.h>

namespace gr::chirphop {

/// Reads the threads and the air.
void read_reception_settings(Listening& listening, const Settings& settings);

/// Reads what only a receiver of whole frames has: the crystal's error, and whether to give bad
/// frames.
void read_frame_settings(Listening& listening, const Settings& settings);

/// Repeats the channels of each modem's first frequency at each of these. With none, channels that
/// all lay at `old_center_hz` move to the Listening's centre.
void place_channels(Listening& listening, std::vector<double> freqs_hz, double old_center_hz);

} // namespace gr::chirphop
