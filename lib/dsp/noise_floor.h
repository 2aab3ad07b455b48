// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

namespace gr::chirphop::dsp {

struct BinPowers {
    float mean;  ///< of all bins
    float floor; ///< of the bins that hold only noise: peaks do not count
};

/// Writes |bins|^2 to `powers` and measures them. `guess` is a recent floor, or 0; a good one
/// saves passes over the bins.
BinPowers measure_bins(float* powers, const Sample* bins, int count, float guess);

} // namespace gr::chirphop::dsp
