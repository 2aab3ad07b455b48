// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/chirp.h"

#include <array>
#include <memory>
#include <optional>

namespace gr::chirphop::lora {

/// Where one symbol lies in time, frequency and phase. Time is counted in symbols of N chips from
/// `anchor`, and frequency in bins of 1/N cycles a chip.
struct Estimate {
    static constexpr int unknowns = 5;

    double anchor = 0; ///< the symbol's nominal start, in channel samples
    double phase = 0;  ///< of the carrier at the anchor, in turns
    double cfo = 0;    ///< carrier frequency offset (CFO) at the anchor, in bins
    double drift = 0;  ///< of the CFO, in bins a symbol
    double sto = 0;    ///< symbol timing offset (STO): chips from the anchor to the start
    double sfo = 0;    ///< sampling frequency offset (SFO): chips by which a symbol is too long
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

/// How far the carrier's phase is taken to be continuous.
enum class Coherence {
    frame,  ///< through the whole frame, as real transceivers send it
    symbol, ///< through one symbol
    piece   ///< only from a symbol's edge to its fold
};

/// Half of a warming crystal's time constant. Shorter follows a faster one, with more noise.
constexpr double crystal_warm_up_s = 0.2;

/// In bins a symbol. The search has one phase for each symbol, which aliases at 0.5.
constexpr double max_unaliased_drift = 0.45;

/// The channel and spreading factor being received, and how stable the transmitter is taken to be.
struct SignalModel {
    int sf;
    double bw_hz;
    double carrier_hz;           ///< negative for inverted IQ, and 0 if unknown
    double max_drift_hz_s = 330; ///< more finds less stable carriers, with a longer search
    /// Multiplies the tracker's process noise for CFO and drift, unless the coherence is `frame`.
    double wander_scale = 100;
    double sfo_sigma = 40e-6; ///< the SFO's standard deviation around sfo_from_cfo(), as a ratio
    /// A drift may die away in this time, as a crystal's does while it warms up. None: it lasts.
    std::optional<double> warm_up_s{};

    /// While the integer part of the CFO is unknown, the SFO cannot be derived from it.
    SignalModel without_carrier() const
    {
        return {sf, bw_hz, 0, max_drift_hz_s, wander_scale, sfo_sigma, warm_up_s};
    }

    int chips() const { return 1 << sf; }
    int samples() const { return oversampling << sf; }
    double symbol_s() const { return chips() / bw_hz; }
    double bin_hz() const { return bw_hz / chips(); }
    double seconds(double channel_samples) const
    {
        return channel_samples / (oversampling * bw_hz);
    }

    /// The largest drift that is searched for, in bins a symbol.
    double max_drift() const
    {
        return std::min(max_unaliased_drift, max_drift_hz_s * dsp::squared(symbol_s()));
    }

    /// The SFO if one crystal drives both carrier and sample clock (Xu et al. 2022, equation 5).
    double sfo_from_cfo(double cfo) const
    {
        constexpr double max_crystal_error = 60e-6; // a larger CFO is taken for mistuning
        const bool plausible = std::abs(cfo * bin_hz()) < max_crystal_error * std::abs(carrier_hz);
        return plausible ? -cfo * bw_hz / carrier_hz : 0;
    }
};

struct Steering;

/// A frame whose SFD has been found.
struct Lock {
    Estimate estimate; ///< of the first down-chirp
    double amplitude = 0;
    double noise = 0;      ///< power in one bin
    int preamble = 0;      ///< up-chirps before the sync word that are known to be there
    bool coherent = false; ///< the phase is continuous from the preamble to the SFD
    double score = 0;      ///< LLR of preamble and SFD against noise

    /// For Ameloot et al.'s strategies: the estimate is kept as it is, and is not tracked.
    bool fixed = false;
    /// For their MSD: offsets of STO and CFO, at each of which every symbol is demodulated.
    std::vector<std::pair<double, double>> voters;
    /// With several antennas: the beam in which all this was measured.
    std::shared_ptr<const Steering> steering;

    double snr() const { return dsp::squared(amplitude) / noise; } ///< Es/N0
};

} // namespace gr::chirphop::lora
