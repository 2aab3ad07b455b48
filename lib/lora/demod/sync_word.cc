// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/sync_word.h"

#include "lora/chirp.h"

namespace gr::chirphop::lora {
namespace {

/// The soft value of a sync nibble, in Semtech's signed form or in other transmitters' unsigned
/// one.
float nibble_value(const SoftSymbol& symbol, int nibble)
{
    const auto chips = static_cast<int>(symbol.size());
    return std::max(symbol[sync_shift(nibble, chips)], symbol[sync_stride * nibble % chips]);
}

} // namespace

int sync_word_in(const SyncSymbols& symbols, std::optional<int> expected)
{
    // Nats by which an expected nibble may trail the best. More passes more of other networks'
    // frames.
    constexpr float tolerance = 6;
    int word = 0;
    bool fits = expected.has_value();
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        std::array<float, 16> values;
        for (int nibble = 0; nibble < 16; ++nibble)
            values[nibble] = nibble_value(symbols[index], nibble);
        const int best = dsp::index_of_max(values);
        word = word << 4 | best;
        fits = fits && values[*expected >> (index == 0 ? 4 : 0) & 0xF] > values[best] - tolerance;
    }
    return fits ? *expected : word;
}

} // namespace gr::chirphop::lora
