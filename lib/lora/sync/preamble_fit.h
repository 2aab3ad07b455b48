// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"
#include "lora/detect/detector.h"

namespace gr::chirphop::lora {

/// The windows before and after a candidate's last one that may hold its last eight up-chirps.
constexpr int windows_before = 13;
constexpr int windows_after = 3;

/// A preamble's up-chirps, fitted. They cannot tell a delay of whole chips from a carrier offset of
/// as many bins, so the estimates take that offset as zero.
struct PreambleFit {
    double amplitude;
    double noise;
    int count;        ///< up-chirps fitted
    double score;     ///< log-likelihood ratio against noise
    double coherence; ///< log-likelihood ratio of a phase that runs on, against free ones
    Estimate free;    ///< at the middle of those chirps, with a free phase for each chirp
    std::optional<Estimate> coherent; ///< the same, if the phase runs on

    /// How much likelier it is that the preamble ends `shift` chirps later.
    double end_evidence(int shift) const;

    std::vector<double> llr; ///< summed up to each window
    int last;                ///< the last up-chirp's place in `llr`
};

/// Nothing if a closer look shows only noise.
std::optional<PreambleFit> fit_preamble(Baseband& signal, const Candidate& candidate);

} // namespace gr::chirphop::lora
