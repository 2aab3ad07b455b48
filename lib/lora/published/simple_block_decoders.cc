// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/simple_block_decoders.h"

#include "dsp/maths.h"

namespace gr::chirphop::lora {
namespace {

/// The nibble whose codeword is nearest; the received data bits win a tie.
std::uint8_t nearest_nibble(const Block& block, unsigned received)
{
    const auto distance = [&](unsigned nibble) {
        unsigned differing = 0;
        for (int column = 0; column < block.columns; ++column)
            differing += dsp::parity(nibble & block.generator(column)) ^ (received >> column & 1);
        return differing;
    };
    unsigned best = received & 0xF;
    for (unsigned nibble = 0; nibble < 16; ++nibble)
        if (distance(nibble) < distance(best))
            best = nibble;
    return best;
}

} // namespace

Nibbles hamming_decode(const Block& block, const int* values)
{
    std::vector<unsigned> codewords(block.rows);
    for (int column = 0; column < block.columns; ++column) {
        const unsigned word = block.word_of(values[column], column);
        for (int row = 0; row < block.rows; ++row)
            codewords[row] |= (word >> row & 1) << column;
    }
    Nibbles nibbles;
    for (const unsigned codeword : codewords)
        nibbles.push_back(nearest_nibble(block, codeword));
    return nibbles;
}

BlockList decode_block_hard(const Block& block, const SoftSymbol* symbols)
{
    BlockList list;
    std::vector<int> values;
    for (int column = 0; column < block.columns; ++column) {
        values.push_back(decide(symbols[column], block.stride()).value);
        list.llr += symbol_llr(symbols[column], block.stride());
    }
    const Nibbles nibbles = hamming_decode(block, values.data());
    list.choices.push_back({block.pack(nibbles.data(), block.rows), 1});
    return list;
}

BlockList decode_block_opportunistically(const Block& block, const SoftSymbol* symbols)
{
    std::vector<std::tuple<float, int, unsigned>> by_soft_value; // with the column and its word
    for (int column = 0; column < block.columns; ++column) {
        const int value = decide(symbols[column], block.stride()).value;
        by_soft_value.emplace_back(symbols[column][value], column, block.word_of(value, column));
    }
    std::sort(by_soft_value.rbegin(), by_soft_value.rend());

    // For each row, the nibbles that agree with the trusted columns: three independent ones leave
    // two.
    std::vector<Nibbles> open(block.rows, Nibbles(16));
    for (Nibbles& nibbles : open)
        std::iota(nibbles.begin(), nibbles.end(), 0);
    for (const auto& [magnitude, column, word] : by_soft_value) {
        const auto bit_of = [generator = block.generator(column)](unsigned nibble) {
            return dsp::parity(nibble & generator);
        };
        const bool is_independent = std::any_of(open[0].begin(), open[0].end(), [&](auto nibble) {
            return bit_of(nibble) != bit_of(open[0][0]);
        });
        for (int row = 0; is_independent && open.back().size() > 2 && row < block.rows; ++row) {
            const int bit = static_cast<int>(word >> row & 1);
            open[row].erase(std::remove_if(open[row].begin(), open[row].end(),
                                           [&](auto nibble) { return bit_of(nibble) != bit; }),
                            open[row].end());
        }
    }

    BlockList list{{{{}, 1}}, 0, -INFINITY};
    Nibbles nibbles(block.rows);
    for (unsigned choice = 0; choice < 1U << block.rows; ++choice) {
        for (int row = 0; row < block.rows; ++row)
            nibbles[row] = open[row][choice >> row & 1];
        const BlockWords words = block.pack(nibbles.data(), block.rows);
        double llr = -4 * block.rows * M_LN2;
        for (int column = 0; column < block.columns; ++column)
            llr += symbols[column][block.symbol_of(block.column_word(words, column), column)];
        if (llr > list.llr)
            list = {{{words, 1}}, 0, llr};
    }
    return list;
}

} // namespace gr::chirphop::lora
