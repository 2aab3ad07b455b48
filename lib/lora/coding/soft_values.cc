// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/soft_values.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lora {

int strongest(const float* values, int count) { return dsp::kernels().index_of_max(values, count); }

std::pair<double, double> two_peaks(std::vector<float>& powers)
{
    const auto count = static_cast<int>(powers.size());
    const int peak_bin = strongest(powers.data(), count);
    const double peak = powers[peak_bin];
    for (int offset = -1; offset <= 1; ++offset)
        powers[(peak_bin + offset) & (count - 1)] = 0;
    return {peak, powers[strongest(powers.data(), count)]};
}

Decision decide(const SoftSymbol& symbol, int stride)
{
    if (stride > 1) {
        const Decision decision = decide(thinned(symbol, stride));
        return {decision.value * stride, decision.probability};
    }
    const auto size = static_cast<int>(symbol.size());
    const int value = strongest(symbol.data(), size);
    return {value, 1.0 / dsp::kernels().exp_sum(symbol.data(), size, symbol[value])};
}

double symbol_llr(const SoftSymbol& symbol, int stride)
{
    const Decision decision = decide(symbol, stride);
    const double values = static_cast<double>(symbol.size()) / stride;
    return symbol[decision.value] - std::log(decision.probability * values);
}

SoftSymbol thinned(const SoftSymbol& symbol, int stride)
{
    if (stride == 1)
        return symbol;
    SoftSymbol kept(symbol.size() / stride);
    for (std::size_t index = 0; index < kept.size(); ++index)
        kept[index] = symbol[index * stride];
    return kept;
}

SoftSymbol certain_symbol(int value, int chips)
{
    SoftSymbol symbol(chips, least_soft_value);
    symbol[value] = greatest_soft_value;
    return symbol;
}

} // namespace gr::chirphop::lora
