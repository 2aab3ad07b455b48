// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/soft_symbol.h>

#include "dsp/fft.h"
#include "lora/sync/estimate.h"

namespace gr::chirphop::lora {

/// No symbol counts for more than this Es/N0, so that the code can still overrule a strong one.
constexpr double max_symbol_snr = 32;

/// Turns a symbol's correlator bins into soft values, for the signal that it expects there.
///
/// In noise, the values are the Rician likelihoods, coherent as far as the phase is known. When the
/// bins show another transmitter's peaks, a heavy-tailed model takes over: it favours the bin that
/// has the expected magnitude and phase over a stronger one.
class Likelihood
{
public:
    /// `noise` is the power in one bin.
    Likelihood(Coherence coherence, double amplitude, double noise);

    /// `phase_variance` is that of the carrier's estimate, in radians squared.
    SoftSymbol soft_values(const dsp::Buffer& bins, double phase_variance);

    /// Follows a fading signal: a symbol of this magnitude was received with this probability.
    void learn_amplitude(double magnitude, double probability);

    double amplitude() const { return amplitude_; }

    /// Noise and interference in one bin of the last symbol.
    double disturbance() const { return disturbance_; }

private:
    double follow_noise(double floor, int chips);

    Coherence coherence_;
    double amplitude_;
    double noise_;
    double disturbance_;
    std::vector<float> powers_;
};

} // namespace gr::chirphop::lora
