// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/paper.h"

namespace gr::chirphop::lora {

BinLevels levels_of(const std::vector<SymbolPeak>& peaks)
{
    constexpr double least_power = 1e-30;
    BinLevels levels{least_power, least_power};
    const auto count = static_cast<double>(peaks.size());
    for (const SymbolPeak& peak : peaks) {
        const std::vector<float>& bins = peak.magnitudes;
        levels.signal += dsp::squared<double>(bins[dsp::index_of_max(bins)]) / count;
        // The median of an exponential distribution is ln 2 times its mean.
        levels.noise += dsp::squared<double>(dsp::median(bins)) / M_LN2 / count;
    }
    levels.signal = std::max(levels.signal - levels.noise, least_power);
    return levels;
}

SymbolPeak ideal_peak(Dechirper& dechirper, const Timing& timing, double chips)
{
    std::vector<float> magnitudes = dechirper.exact_magnitudes(timing.after(chips), timing.cfo);
    const int value = dsp::index_of_max(magnitudes);
    return {static_cast<double>(value), std::move(magnitudes)};
}

} // namespace gr::chirphop::lora
