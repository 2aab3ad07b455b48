// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/sync/mask.h"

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
std::vector<Lock> synchronise(lora::Baseband& signal, const lora::SignalModel& model,
                              const Candidate& candidate);

/// Finds at one receiver the frame that another has locked on to. They have nothing in common but
/// the format, and a start within about a symbol.
class Follower
{
public:
    /// Searches for the preamble where `lead` has it.
    Follower(lora::Baseband& signal, const lora::SignalModel& model, const Lock& lead);

    /// The best lock that fits `lead`, if it is not much less likely than none. `lead` may be
    /// another hypothesis for the same preamble.
    std::optional<Lock> follow(const Lock& lead);

    /// The lock of each of its peaks that fits `lead`, with the score of preamble and mask
    /// together.
    std::vector<std::pair<double, Lock>> locks_for(const Lock& lead,
                                                   double enough_score = INFINITY);

private:
    lora::Baseband& signal_;
    lora::SignalModel model_;
    std::vector<Candidate> candidates_;
    std::deque<Mask> masks_; ///< of the candidates that have been needed so far
};

} // namespace gr::chirphop::sfusion
