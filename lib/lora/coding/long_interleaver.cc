// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/long_interleaver.h"

#include "dsp/maths.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::lora {
namespace {

/// ln P(0) / P(1) for each bit of a symbol, by the max-log rule.
void append_soft_bits(const SoftSymbol& symbol, int sf, int bits, std::vector<double>& out)
{
    for (int bit = 0; bit < bits; ++bit) {
        std::array<float, 2> best{-INFINITY, -INFINITY};
        for (unsigned value = 0; value < 1U << bits; ++value) {
            float& side = best[to_gray(value) >> bit & 1];
            side = std::max(side, symbol[value << (sf - bits)]);
        }
        out.push_back(best[0] - best[1]);
    }
}

} // namespace

int long_interleaver_symbols(const Format& format, int length)
{
    const int rest =
        2 * length * columns_of(format.cr) - first_block_symbols * first_block(format).rows;
    return first_block_symbols + dsp::ceil_div(std::max(0, rest), later_block(format).rows);
}

std::vector<int> long_interleave(const Format& format, const Nibbles& nibbles)
{
    const Block code = later_block(format);
    std::vector<int> bits;
    for (int column = 0; column < code.columns; ++column)
        for (const std::uint8_t nibble : nibbles)
            bits.push_back(dsp::parity(nibble & code.generator(column)));

    std::vector<int> symbols(symbol_count(format, static_cast<int>(nibbles.size()) / 2));
    std::size_t next = 0;
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        const int width = block_at(format, index).rows;
        unsigned gray = 0;
        for (int bit = 0; bit < width && next < bits.size(); ++bit)
            gray |= bits[next++] << bit;
        symbols[index] = static_cast<int>(from_gray(gray) << (format.sf - width));
    }
    return symbols;
}

SoftNibbles long_deinterleave(const Format& format, int length, const SoftSymbols& symbols)
{
    SoftNibbles result{{}, 1, 0};
    std::vector<double> bits;
    for (int index = 0; index < symbol_count(format, length); ++index) {
        const int width = block_at(format, index).rows;
        append_soft_bits(symbols[index], format.sf, width, bits);
        result.llr += symbol_llr(symbols[index], 1 << (format.sf - width));
    }

    const Block code = later_block(format);
    for (int index = 0; index < 2 * length; ++index) {
        std::array<double, 16> scores{};
        for (unsigned nibble = 0; nibble < scores.size(); ++nibble)
            for (int column = 0; column < code.columns; ++column)
                scores[nibble] -= dsp::parity(nibble & code.generator(column)) *
                                  bits[column * 2 * length + index];
        const int best = dsp::index_of_max(scores);
        double sum = 0;
        for (const double score : scores)
            sum += std::exp(score - scores[best]);
        result.nibbles.push_back(best);
        result.probability /= sum;
    }
    return result;
}

} // namespace gr::chirphop::lora
