// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/coding/coding.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::lora {

struct BlockChoice {
    BlockWords words;
    double probability;
};

/// What an interleaver block may have been.
struct BlockList {
    std::vector<BlockChoice> choices; ///< likeliest first; never empty
    double missed = 0;                ///< the estimated probability of all the others
    double llr = 0;                   ///< of "some valid block" against noise
    double misfit = -INFINITY;        ///< the LLR of "any symbols" against "some valid block"
};

/// Finds the likeliest whole blocks from the soft values of their `block.columns` symbols.
///
/// The block is a code over whole symbols, so any four independent columns fix the others. Every
/// valid block is reached exactly once, from its four likeliest independent columns; since each
/// other column is at least as unlikely as those that it depends on, the search can be cut short.
/// A `shallow` search tries only each symbol's strongest value: enough for a frame that is lost.
BlockList list_block(const Block& block, const SoftSymbol* symbols, bool shallow = false);

/// The same, or a single choice by one of the simpler decoders.
BlockList list_block(const Block& block, const SoftSymbol* symbols, Decoding decoding,
                     bool shallow = false);

/// Each symbol of the chosen block, with the probability of all the choices that agree on it.
void append_decisions(const Block& block, const BlockList& list, const BlockWords& words,
                      std::vector<Decision>& decisions);

/// Joins the choices that differ only in the padding, after the first `rows` nibbles.
void merge_padding(BlockList& list, int rows);

} // namespace gr::chirphop::lora
