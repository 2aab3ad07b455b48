// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// GMSK is very nearly a linear modulation (Laurent 1986): half-cosine pulses, centred on the edges
// between bits. Turned back by a quarter turn a bit, the pulses are real: a 1 keeps the sign from
// one edge to the next, and a 0 flips it. So edge k of a hop is
//
//     y[k] = gain * sign[k] + its neighbours in quadrature + noise + interference.
//
// "Total noise" is the power of the last two terms together.

#include "dsp/maths.h"
#include "lr_fhss/band.h"
#include "lr_fhss/coding/convolutional.h"

namespace gr::chirphop::lr_fhss {

/// With its neighbours in quadrature, an edge has this much of the signal's power.
constexpr double edge_power_factor = 1.2;

/// The neighbours act as noise, so no edge counts as having a higher SNR when a carrier is fitted.
constexpr double max_edge_snr = 4;

/// One hop, through the matched filter: a value for each edge, 0 to `bits`. The first is always
/// lost in the retuning.
struct Edges {
    std::vector<Samples> antennas; ///< with equal and independent noise
    double noise = 0;

    int size() const { return static_cast<int>(antennas.front().size()); }

    /// Removes a carrier, whose time counts in bits from the hop's middle.
    void derotate(const dsp::Sweep& carrier);
};

/// `sto` is the symbol timing offset (STO) in bits. It is positive for a hop that is late.
Edges matched_filter(const Strip& strip, double sto = 0);

/// The sign of each edge of these bits.
std::vector<float> signs_of(const Bits& bits);

/// Each antenna's gain, from the edges whose `weights` (signs, times any reliability) are not zero.
Samples known_gains(const Edges& edges, const std::vector<float>& weights);

/// The same up to a common sign, for unknown bits: squaring takes the signs out.
Samples blind_gains(const Edges& edges, const std::vector<float>& reliability);

/// The edge of an unknown bit, squared to take its sign out, and weighted as a log-likelihood:
/// y^2 P / (N (N + edge_power_factor P)), for signal power P and total noise N.
Sample weighted_square(Sample edge, double signal_power, double total_noise);

double power_of(const Samples& gains);

/// Maximum-ratio combining (MRC). The result has the gains' power, and one antenna's noise.
Samples combine_mrc(const Edges& edges, const Samples& gains);

/// The noise and interference on each edge: `expected`, or what the power there shows beyond a
/// signal of this power, if that is clearly more.
std::vector<float> measure_total_noise(const Edges& edges, double signal_power,
                                       std::vector<float> expected);

} // namespace gr::chirphop::lr_fhss
