// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/gain_fit.h"

namespace gr::chirphop::lora {

/// One branch's gain, as one symbol has shown it.
struct GainSample {
    double time; ///< in symbols
    dsp::Gain gain;
    double noise; ///< the power of its error
};

/// A complex Gaussian belief about a gain.
struct GainPrediction {
    dsp::Gain mean;
    double variance;
};

/// The Wiener estimate of a fading gain at `time`, from the `samples` nearest to it. They are in
/// order of time; one at `time` itself is left out.
///
/// The gain has the mean power `power`, and the correlation exp(-(pi doppler t)^2) over t symbols,
/// which is close to Clarke's J0(2 pi doppler t). `doppler` is the largest shift in bins.
GainPrediction predict_gain(const std::vector<GainSample>& samples, double time, double power,
                            double doppler);

} // namespace gr::chirphop::lora
