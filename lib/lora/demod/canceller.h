// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

namespace gr::chirphop::lora {

struct PowerLevels {
    double signal; ///< power
    double noise;  ///< power within the bandwidth
    /// The same for what the subtraction has left, if that is known. It is more than the noise for
    /// a frame whose own distortion stands out.
    std::optional<double> residue{};
};

/// A received frame's shape, beyond what its track says.
struct Shape {
    Coherence coherence;
    double lag = 0; ///< in chips
    /// The delays that find_paths() gives. Without any, the frame lies on its track.
    std::vector<double> paths{};
};

/// One step of successive interference cancellation (SIC): subtracts a frame from its channel's
/// samples, and measures what it took and what is left. The track's segments must be current, and
/// `signal` is on `samples`.
PowerLevels cancel(dsp::History& samples, Baseband& signal, const Track& track, const Shape& shape);

/// The same measurements, from a copy: the samples stay as they are.
PowerLevels measure_levels(const Baseband& signal, Track track, const Shape& shape);

} // namespace gr::chirphop::lora
