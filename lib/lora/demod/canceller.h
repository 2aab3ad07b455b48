// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

namespace gr::chirphop::lora {

struct Levels {
    double signal; ///< power
    double noise;  ///< power within the bandwidth
};

/// Subtracts a frame from its channel's samples, and measures what it took and what is left. The
/// track's segments must be current.

Levels cancel(Signal& signal, const Track& track, Coherence coherence);

/// The same measurements, from a copy: the samples stay as they are.
Levels measure_levels(const Signal& signal, Track track, Coherence coherence);

} // namespace gr::chirphop::lora
