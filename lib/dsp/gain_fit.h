// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <complex>
#include <vector>

namespace gr::chirphop::dsp {

using Gain = std::complex<double>;

/// A piece of a known signal, correlated with what was received.
struct GainMeasurement {
    Gain sum;         ///< the channel's gain times `share`, and noise
    double share = 0; ///< its length
    double noise = 0; ///< power in `sum` for a share of 1
};

struct GainFit {
    std::vector<Gain> gains; ///< for each stretch
    int half_width;          ///< stretches to each side that each was averaged over
};

/// The channel's gain along a signal that is to be subtracted. It is averaged over as many
/// stretches as predicts each of them best: over all on a steady link, so that little of any other
/// signal goes with it, and over none on an unstable one.
GainFit fit_gains(const std::vector<GainMeasurement>& stretches);

} // namespace gr::chirphop::dsp
