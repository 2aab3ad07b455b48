// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/detect/detector.h"

namespace gr::chirphop::lora {

/// Ameloot et al. (2022), IV-A: a preamble is L= equal symbols among the last L. Several antennas'
/// powers are added.
class EqualSymbolsDetector : public Detector
{
public:
    EqualSymbolsDetector(int sf, int antennas, const EqualSymbols& rule);

private:
    dsp::PackedSpectrum& spectrum_of(std::int64_t /*window*/, int antenna) override
    {
        return spectra_[antenna];
    }
    void find_peaks(std::int64_t window, std::vector<Peak>& peaks) override;
    void forget() override { symbols_.clear(); }

    EqualSymbols rule_;
    std::vector<dsp::PackedSpectrum> spectra_;
    Samples bins_;
    std::vector<float> powers_, own_powers_;
    std::deque<int> symbols_;
};

} // namespace gr::chirphop::lora
