// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/soft_symbol.h>

#include "lora/demod/baseband.h"
#include "lora/demod/gain_predictor.h"
#include "lora/demod/impulse_response.h"

namespace gr::chirphop::lora {

/// A rake receiver: soft values for a signal that arrives on several fading paths and antennas.
///
/// Each branch is one delay of whole chips on one antenna, with a complex gain of its own that is
/// predicted from the neighbouring symbols. A path between two delays takes both, and a Doppler
/// spread takes the delays next to the main one. Where the gains can be predicted, the soft values
/// are those of maximum-ratio combining (MRC); where they cannot, those of square-law combining.
class Rake
{
public:
    /// What a symbol whose value is known, or decided, has shown. `time` is in symbols.
    struct Pilot {
        double time;
        std::vector<ImpulseResponse> responses; ///< one for each antenna
        double probability;                     ///< that the value is right

        /// The antennas' mean.
        double noise() const;
    };

    /// Finds the branches and the Doppler spread in `pilots`, which are in order and not empty.
    Rake(int chips, const std::vector<Pilot>& pilots);

    /// Learns from one more symbol.
    void add(const Pilot& pilot);

    /// For the correlator's bins of the symbol at `time`. A pilot of that symbol is not used.
    SoftSymbol soft_values(const AntennaBins& bins, double time);

    /// Whether any delay but the main one holds a signal.
    bool has_echoes() const { return has_echoes_; }

private:
    /// The Doppler spreads that are tried, in bins. Finer steps predict little better.
    static constexpr std::array<double, 6> dopplers{0, 0.01, 0.025, 0.06, 0.15, 0.6};

    struct Branch {
        int antenna;
        int delay;
        std::vector<GainSample> samples{};

        dsp::Gain gain_in(const Pilot& pilot) const { return pilot.responses[antenna].at(delay); }
    };

    void choose_branches(const std::vector<Pilot>& pilots);
    void score_dopplers(const Pilot& pilot, const std::vector<double>& powers);
    /// The mean power of each branch around `time`.
    std::vector<double> powers_at(double time) const;
    std::vector<GainPrediction> predict(double time, const std::vector<double>& powers) const;

    int chips_;
    int antennas_;
    bool has_echoes_ = false;
    std::vector<Branch> branches_;                         ///< the antennas' main ones first
    std::array<double, dopplers.size()> doppler_scores_{}; ///< log-likelihoods
    double noise_ = 0;                                     ///< the pilots' usual floor
};

} // namespace gr::chirphop::lora
