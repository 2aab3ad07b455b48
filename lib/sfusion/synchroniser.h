// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/coding.h"
#include "sfusion/detector.h"

namespace gr::chirphop::sfusion {

/// A frame whose mask has been found.
struct Lock {
    Format format;
    lora::SignalModel model; ///< how steady the transmitter is taken to be
    lora::Estimate estimate; ///< of its first up-chirp
    double amplitude;
    double noise; ///< power in one bin
    double score; ///< log-likelihood ratio of what follows the preamble
};

/// The windows after a candidate's last one that synchronise() reads.
int windows_to_synchronise(const Candidate& candidate);

/// Chen et al. (2025), sections 5.1 and 5.2, with LLRs in place of equation 3: fits STO, CFO and
/// SFO to the preamble, and then scores every end of it with each delimiter, fusion and coding
/// rate, by the chirps that are known: preamble, delimiter and the first pilot's repeats. Gives the
/// best few, best first.
///
/// If another receiver has the frame, only its format is tried.
std::vector<Lock> synchronise(lora::Baseband& signal, const lora::SignalModel& model,
                              const Candidate& candidate, const Format* known = nullptr);

} // namespace gr::chirphop::sfusion
