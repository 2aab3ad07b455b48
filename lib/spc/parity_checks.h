// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/spc/code.h>

#include "lora/coding/coding.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::spc {

/// A frame's blocks after the first, the parity block last, and the checks that tie them together.
struct ParityArray {
    Form form;
    lora::Block block;
    int blocks;
    /// In the `xor` form: the bits of the parity block's words that were not ours to set.
    unsigned free_bits = 0;

    /// What a column's check adds up of a symbol, and the symbol for such a value.
    unsigned term_of(int symbol, int column) const;
    int symbol_of(unsigned term, int column) const;

    /// The term that brings a sum to zero with this one.
    unsigned negated(unsigned term) const;
    unsigned added(unsigned a, unsigned b) const;
};

/// Belief propagation (the sum-product algorithm): adds to each soft symbol the extrinsic LLRs from
/// its column's check. The checks of LoRa's own code take
/// part, but what they say is left out: the block decoder finds that again, and exactly.
void propagate_beliefs(const ParityArray& array, lora::SoftSymbol* symbols);

/// Elshabrawy and Robert, section III-A, equations 19 to 23: if a column's strongest values fail
/// its check, the one whose replacement costs the least likelihood is replaced. The results are
/// hard decisions.
void repair_one_erasure(const ParityArray& array, lora::SoftSymbol* symbols);

} // namespace gr::chirphop::spc
