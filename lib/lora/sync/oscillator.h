// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "lora/sync/tracker.h"

namespace gr::chirphop::lora {

/// Gives a frame the drift and the clock error that its fitted track shows, from its first chirp to
/// its last. Each is left out if the track does not show it well enough.
void describe_oscillator(Frame& frame, const Track& track, const SignalModel& model);

} // namespace gr::chirphop::lora
