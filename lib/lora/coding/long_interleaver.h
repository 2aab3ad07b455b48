// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The long interleaver of the SX128x and LR11xx: bit 0 of every codeword, then bit 1, and so on,
// packed into symbols from the least significant bit up. Transceivers pad with unknown bits; we use
// zeros.

#include <gnuradio/chirphop/lora/soft_symbol.h>

#include "lora/coding/coding.h"

namespace gr::chirphop::lora {

int long_interleaver_symbols(const Format& format, int length);

std::vector<int> long_interleave(const Format& format, const Nibbles& nibbles);

struct SoftNibbles {
    Nibbles nibbles;
    double probability; ///< that all are right
    double llr;         ///< of the symbols against noise
};

/// The likeliest codewords, from bit-wise soft values: here a symbol spans many codewords.
SoftNibbles long_deinterleave(const Format& format, int length, const SoftSymbols& symbols);

} // namespace gr::chirphop::lora
