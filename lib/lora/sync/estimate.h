// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/chirp.h"

#include <array>

namespace gr::chirphop::lora {

/// Where one symbol lies in time, frequency and phase. Time is counted in symbols of N chips from
/// `anchor`, and frequency in bins of 1/N cycles a chip.
struct Estimate {
    static constexpr int unknowns = 5;

    double anchor = 0; ///< the symbol's nominal start, in channel samples
    double phase = 0;  ///< of the carrier at the anchor, in turns
    double cfo = 0;    ///< of the carrier at the anchor, in bins
    double drift = 0;  ///< bins a symbol
    double sto = 0;    ///< of the symbol's start after the anchor, in chips
    double sfo = 0;    ///< chips by which a symbol is too long
    std::array<double, unknowns * unknowns> covariance{}; ///< of those five, in that order

    /// In channel samples.
    double start() const { return anchor + oversampling * sto; }

    /// The same up-chirps, seen as `offset` bins higher and as many chips later.
    Estimate offset_by(double offset, int chips) const
    {
        Estimate moved = *this;
        moved.phase -= offset * (sto + offset / 2) / chips + offset / 2;
        moved.cfo += offset * (1 - sfo / chips);
        moved.sto += offset;
        return moved;
    }

    /// In radians squared.
    double phase_variance() const { return covariance[0] * dsp::squared(dsp::two_pi); }

    /// The carrier's phase from channel sample `first` on.
    dsp::Sweep carrier(double first, int chips) const
    {
        const double symbol = oversampling * chips;
        return dsp::Sweep{phase, cfo / symbol, drift / (symbol * symbol)}.from(first - anchor);
    }
};

/// How far the carrier's phase can be trusted to run on.
enum class Coherence {
    frame,  ///< through the whole frame, as on real chips
    symbol, ///< through one symbol
    piece   ///< only from a symbol's edge to its fold
};

/// The channel and spreading factor being received.
struct SignalModel {
    int sf;
    double bw_hz;
    double carrier_hz; ///< negative for inverted IQ, and 0 if unknown
    double max_drift_hz_s = 330;
    /// How much more a carrier wanders, in variance, when its phase is not trusted.
    double wander_scale = 100;
    double sfo_sigma = 40e-6; ///< round the guess

    /// While the whole carrier offset is unknown, the clock error cannot be guessed from it.
    SignalModel without_carrier() const
    {
        return {sf, bw_hz, 0, max_drift_hz_s, wander_scale, sfo_sigma};
    }

    int chips() const { return 1 << sf; }
    int samples() const { return oversampling << sf; }
    double symbol_s() const { return chips() / bw_hz; }
    double bin_hz() const { return bw_hz / chips(); }

    /// The most that is searched for, in bins a symbol, short of aliasing.
    double max_drift() const { return std::min(0.45, max_drift_hz_s * dsp::squared(symbol_s())); }

    /// The clock error if one crystal drives carrier and chips (Xu et al. 2022, equation 5).
    double sfo_from_cfo(double cfo) const
    {
        constexpr double worst_crystal = 60e-6;
        const bool plausible = std::abs(cfo * bin_hz()) < worst_crystal * std::abs(carrier_hz);
        return plausible ? -cfo * bw_hz / carrier_hz : 0;
    }
};

/// A frame whose delimiter has been found.
struct Lock {
    Estimate estimate; ///< of the first down-chirp
    double amplitude = 0;
    double noise = 0;      ///< power in one bin
    int preamble = 0;      ///< up-chirps before the sync word that are known to be there
    bool coherent = false; ///< the phase ran on from the preamble to the delimiter
    double score = 0;      ///< log-likelihood ratio against noise

    /// For Ameloot et al.'s strategies: the estimate is kept as it is, and is not tracked.
    bool fixed = false;
    /// For their MSD: pairs of further delay and frequency, at each of which every symbol is read.
    std::vector<std::pair<double, double>> voters;
};

} // namespace gr::chirphop::lora
