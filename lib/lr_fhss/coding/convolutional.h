// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/transmitter.h>

namespace gr::chirphop::lr_fhss {

/// A log-likelihood ratio (LLR) for each bit: ln(P(1) / P(0)). Zero is an erasure.
using SoftBits = std::vector<float>;

/// The LLR of a bit that is known to be 1. No decoded LLR is larger.
constexpr float known_llr = 30;

class ConvolutionalCode
{
public:
    /// In each generator, bit j takes the input j steps back. A code that is not tail-biting starts
    /// in the zero state, and its messages end in `memory` zeros.
    ConvolutionalCode(int memory, const std::vector<unsigned>& generators, bool tail_biting);

    Bits encode(const Bits& message) const;

    int states() const { return states_; }
    int outputs() const { return outputs_; }

    /// The coded bits on a branch, lowest first. Branch b leaves the state b / 2 with the input b %
    /// 2, and enters the state b % states().
    unsigned label(int branch) const { return labels_[branch]; }

    struct Decoded {
        SoftBits message;   ///< their signs are the Viterbi path
        SoftBits extrinsic; ///< what the code tells of each coded bit, beyond its own soft value
    };

    /// The BCJR (Bahl, Cocke, Jelinek and Raviv) algorithm in its max-log form. A bit's LLR is
    /// max(alpha + branch + beta) over the branches on which it is 1, less the same for 0.
    /// `known` is empty, or holds what is known of each message bit.
    Decoded decode(const SoftBits& coded, const SoftBits& known = {}) const;

private:
    static constexpr int max_states = 64;
    using Metrics = std::array<float, max_states>;
    using Branches = std::array<float, 2 * max_states>;

    Branches branch_metrics(const SoftBits& coded, const SoftBits& known, int step) const;

    int states_;
    int outputs_;
    bool tail_biting_;
    std::vector<unsigned> labels_; ///< the outputs for each state and input, as 2 state + input
};

} // namespace gr::chirphop::lr_fhss
