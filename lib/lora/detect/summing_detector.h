// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/detect/detector.h"

#include <array>

namespace gr::chirphop::lora {

/// Finds preambles by their energy over eight windows.
///
/// Every window is scaled by its own noise floor, so the false-alarm rate holds as noise and other
/// SFs come and go. A moving sum of powers picks one bin in some hundreds; only for those are the
/// windows added coherently, at every fractional CFO.
///
/// With z_w for a bin of window w over that window's noise amplitude, the two statistics are
///
///     power:           sum(|z_w|^2)
///     coherent energy: |sum(z_w exp(-2 pi j w offset / 16))|^2 / 8
class SummingDetector : public Detector
{
public:
    explicit SummingDetector(int sf);

private:
    using Column = std::array<Sample, depth>;

    dsp::Buffer& spectrum_of(std::int64_t window) override { return spectra_[window % depth]; }
    void find_peaks(std::int64_t window, std::vector<Peak>& peaks) override;
    void forget() override;

    /// One bin of each window, over that window's noise. Oldest first.
    Column column(int bin) const;
    bool is_preamble(int bin, int offset) const;

    void drop_skirts(std::vector<Peak>& peaks) const;

    std::array<dsp::Buffer, depth> spectra_;
    std::array<float, depth> scales_{};
    std::array<std::vector<std::uint16_t>, depth> rows_;
    std::vector<std::uint16_t> sums_;
    std::vector<float> powers_;
    std::vector<int> places_;
    int oldest_ = 0;
    float floor_ = 0;
    float coherent_threshold_;
};

} // namespace gr::chirphop::lora
