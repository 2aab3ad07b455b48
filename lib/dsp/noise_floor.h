// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/packed_fft.h"

namespace gr::chirphop::dsp {

struct BinPowers {
    float mean;  ///< of all bins
    float floor; ///< of the bins that hold only noise: peaks do not count
};

/// Writes |bins|^2 to `powers` and measures them. `guess` is a recent floor, or 0; a good one
/// saves passes over the bins.
BinPowers measure_bins(float* powers, const Sample* bins, int count, float guess);

/// A spectrum's noise, as a factor on its powers in steps and as a share of its mean power.
struct PackedFloor {
    float per_step; ///< a power in steps, times this, is a power over the floor
    float share;
};

/// The same for a PackedFft's bins, whose `mean` power is known. The powers are written in the
/// steps of Kernels::pack_powers(). `guess` is a recent share.
PackedFloor measure_bins(std::uint16_t* powers, const PackedSpectrum& bins, float mean,
                         float guess);

} // namespace gr::chirphop::dsp
