// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Whether soft values belong to the same frame as others, or to its transmitter's next one. Every
// result is a log-likelihood ratio (LLR) in nats, and a larger one speaks for the same frame.

#include "receiver/copy_code.h"

#include <cmath>

namespace gr::chirphop {

/// For each symbol, the probability that it differs in the transmitter's next frame.
struct Changes {
    /// If the last four bytes change, as LoRaWAN's integrity code does.
    std::vector<float> of_tail;
    /// If any one byte does, and with it the CRC.
    std::vector<float> of_byte;

    /// Counts them in frames that it encodes. The payload must not be empty.
    Changes(const CopyCode& code, const Frame& shape);
};

/// Soft values, scaled so that the mean of each symbol's likelihoods is 1.
lora::SoftSymbols normalised(lora::SoftSymbols symbols);

/// Adds another copy's symbols, as far as both go.
void add_symbols(lora::SoftSymbols& sum, const lora::SoftSymbols& more);

inline lora::SoftSymbols sum_with(lora::SoftSymbols own, const Cue& cue)
{
    add_symbols(own, cue.frame.copy->symbols);
    return own;
}

/// The LLR that two normalised symbols are the same, against any two values. With the share e of
/// symbols that mislead, it is ln(e + (1 - e) mean(exp(a + b))). They are this symbol of `first`,
/// and the one `shift` later of `second`. Beyond an end it is 0.
double likeness(const lora::SoftSymbols& first, const lora::SoftSymbols& second, int symbol,
                int shift = 0);

/// The sum of that over all symbols.
double whole_likeness(const lora::SoftSymbols& first, const lora::SoftSymbols& second,
                      int shift = 0);

/// With soft values that are not normalised as `first`, whole_likeness() is their LLR against
/// noise. A search near a cue has found its frame if that reaches this.
constexpr double min_cued_llr = 8;

/// The LLR of "no symbol has changed" against a next frame, in which each has with its probability
/// p: -sum(ln(1 - p + p exp(-L))). `llr_of` gives a symbol's own L.
template <typename LlrOf>
double unchanged_llr(const std::vector<float>& changes, LlrOf llr_of)
{
    double llr = 0;
    for (int symbol = 0; symbol < static_cast<int>(changes.size()); ++symbol)
        if (const double changed = changes[symbol]; changed > 0)
            llr -= std::log(1 - changed + changed * std::exp(-llr_of(symbol)));
    return llr;
}

/// How well sent symbols fit a copy's normalised ones, against a next frame of each kind.
struct Fit {
    double tail_llr;
    double byte_llr;

    Fit(const lora::SoftSymbols& copy, const std::vector<int>& sent, const Changes& changes);
    bool is_sure() const;
};

} // namespace gr::chirphop
