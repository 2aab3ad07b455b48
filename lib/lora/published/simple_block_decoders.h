// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Published block decoders, for comparison. Each gives one choice, and is sure of it.

#include "lora/coding/block_decoder.h"

namespace gr::chirphop::lora {

/// The nibbles of the nearest Hamming codewords, from the value of each of the block's symbols.
Nibbles hamming_decode(const Block& block, const int* values);

/// As transceivers do: the strongest value of each symbol, then the nearest Hamming codewords.
BlockList decode_block_hard(const Block& block, const SoftSymbol* symbols);

/// Chen et al. (2025), 5.4: trusts the three strongest symbols, and tries all that they leave open.
BlockList decode_block_opportunistically(const Block& block, const SoftSymbol* symbols);

} // namespace gr::chirphop::lora
