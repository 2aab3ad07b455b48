// SPDX-License-Identifier: GPL-3.0-or-later

// How good a frame is: its levels, and whether its bits can be trusted.

#pragma once

#include "fsk/signal_model.h"

namespace gr::chirphop::fsk {

struct Levels {
    double signal;
    double noise;
};

/// The M2M4 estimate for a constant envelope in Gaussian noise: S^2 = 2 M2^2 - M4, N = M2 - S.
Levels levels_of(const Sample* samples, int count);

/// Whether bits with these amplitudes from the detector are likely to be all right. They are not if
/// the frame is too weak, or if noise has been read as a part of it.
bool are_reliable(const std::vector<float>& amplitudes, Detection detection);

} // namespace gr::chirphop::fsk
