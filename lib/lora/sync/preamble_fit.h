// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"
#include "lora/detect/detector.h"

namespace gr::chirphop::lora {

/// The windows before and after a candidate's last one that may hold its last eight up-chirps.
constexpr int windows_before = 13;
constexpr int windows_after = 3;

/// A preamble's up-chirps, fitted. They cannot tell an STO of whole chips from a CFO of as many
/// bins, so the estimates take that offset as zero.
struct PreambleFit {
    double amplitude;
    double noise;
    int count;        ///< up-chirps fitted
    double score;     ///< LLR against noise
    double coherence; ///< LLR of a continuous phase, against a free phase for each chirp
    Estimate free;    ///< at the middle of those chirps, with a free phase for each chirp
    std::optional<Estimate> coherent; ///< the same, if the phase is continuous

    /// The LLR that the preamble ends `shift` chirps later, against the fitted end.
    double end_llr(int shift) const;

    std::vector<double> cumulative_llr; ///< of an up-chirp in every window up to each
    int last;                           ///< the last up-chirp's place in `cumulative_llr`
};

/// Nothing if a closer look shows only noise.
std::optional<PreambleFit> fit_preamble(Baseband& signal, const Candidate& candidate);

} // namespace gr::chirphop::lora
