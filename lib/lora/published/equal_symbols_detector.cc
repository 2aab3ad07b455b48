// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/equal_symbols_detector.h"

#include "dsp/noise_floor.h"
#include "lora/coding/soft_values.h"

#include <algorithm>

namespace gr::chirphop::lora {

EqualSymbolsDetector::EqualSymbolsDetector(int sf, int antennas, const EqualSymbols& rule)
    : Detector(sf, antennas), rule_(rule), spectra_(antennas, dsp::PackedSpectrum(size())),
      bins_(size()), powers_(size()), own_powers_(size())
{
}

void EqualSymbolsDetector::find_peaks(std::int64_t /*window*/, std::vector<Peak>& peaks)
{
    std::fill(powers_.begin(), powers_.end(), 0);
    float floor = 0;
    for (const dsp::PackedSpectrum& spectrum : spectra_) {
        for (int bin = 0; bin < size(); ++bin)
            bins_[bin] = spectrum[bin] * spectrum.unit;
        floor += dsp::measure_bins(own_powers_.data(), bins_.data(), size(), 0).floor;
        std::transform(powers_.begin(), powers_.end(), own_powers_.begin(), powers_.begin(),
                       std::plus<>());
    }
    if (!(floor > 0))
        return forget();
    const int symbol = strongest(powers_.data(), size());
    symbols_.push_back(symbol);
    if (static_cast<int>(symbols_.size()) > rule_.among)
        symbols_.pop_front();
    if (std::count(symbols_.begin(), symbols_.end(), symbol) >= rule_.equal)
        peaks.push_back({symbol, powers_[symbol] / floor, powers_[symbol]});
}

} // namespace gr::chirphop::lora
