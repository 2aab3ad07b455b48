// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/detect/detector.h"
#include "lora/sync/tones.h"

namespace gr::chirphop::lora {

/// From the last up-chirp to the first down-chirp.
constexpr int to_sfd = 1 + sync_chirps;

/// A frame that is cued, since another site has heard it, needs less evidence than one that is not.
enum class Prior { none, cued };

/// A preamble's up-chirps, fitted. They cannot tell an STO of whole chips from a CFO of as many
/// bins, so the estimates take that offset as zero.
struct PreambleFit {
    Line line; ///< of their tone
    double amplitude;
    double noise;
    int count;         ///< up-chirps fitted
    double score;      ///< LLR against noise
    double coherence;  ///< LLR of a continuous phase, against a free phase for each chirp
    Estimate free;     ///< at the middle of those chirps, with a free phase for each chirp
    Estimate coherent; ///< the same, with a continuous phase

    /// The LLR that the preamble ends `shift` chirps later, against the fitted end.
    double end_llr(int shift) const;

    std::vector<double> cumulative_llr; ///< of an up-chirp in every window up to each
    int last;                           ///< the last up-chirp's place in `cumulative_llr`
};

/// The windows around a candidate, shifted so that its bin is at zero.
Tones tones_of(const Baseband& signal, const Candidate& candidate);

/// The line, and the run of eight windows on it, that holds the most of the tones' power.
Line strongest_line(const Tones& tones, const SignalModel& model);

/// Nothing if a closer look shows only noise.
std::optional<PreambleFit> fit_preamble(Baseband& signal, const Tones& tones,
                                        Prior prior = Prior::none);

} // namespace gr::chirphop::lora
