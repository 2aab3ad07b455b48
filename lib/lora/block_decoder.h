#pragma once

#include <gnuradio/chirphop/lora/soft_symbol.h>

#include "lora/coding.h"

namespace gr::chirphop::lora {

struct BlockChoice {
    BlockWords words;
    double probability;
};

/// What an interleaver block may have been.
struct BlockList {
    std::vector<BlockChoice> choices; ///< likeliest first; never empty
    double missed = 0;                ///< the estimated probability of all the others
    double evidence = 0;              ///< log-likelihood ratio of "some valid block" against noise
};

/// Finds the likeliest whole blocks from the soft values of their `block.columns` symbols.
///
/// The block is a code over whole symbols, so any four independent columns fix the others. Every
/// valid block is reached exactly once, from its four likeliest independent columns; since each
/// other column is at least as unlikely as those that it depends on, the search can be cut short.
/// A `shallow` search tries only each symbol's strongest value: enough for a frame that is lost.
BlockList list_block(const Block& block, const SoftSymbol* symbols, bool shallow = false);

/// The chips' way: the strongest value of each symbol, then the nearest Hamming codewords.
BlockList decode_block_hard(const Block& block, const SoftSymbol* symbols);

/// Joins the choices that differ only in the padding, after the first `rows` nibbles.
void merge_padding(BlockList& list, int rows);

} // namespace gr::chirphop::lora
