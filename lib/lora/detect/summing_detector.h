// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/detect/detector.h"

#include <array>
#include <optional>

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
///
/// With several antennas, both are first summed over the antennas. A bin that passes is then looked
/// at in the beam that its coherent sums point to, against thresholds that allow for that choice.
class SummingDetector : public Detector
{
public:
    SummingDetector(int sf, int antennas);

    struct Thresholds {
        float coherent; ///< of three bins' coherent energy
        float power;    ///< of three bins' power in all windows
    };

    struct Column;

private:
    /// One antenna's last windows.
    struct Antenna {
        std::array<dsp::PackedSpectrum, depth> spectra; ///< a ring
        /// Oldest first: their bins, and 1 over their noise amplitudes in their units.
        std::array<const dsp::Pack*, depth> packs{};
        std::array<float, depth> scales{};
        float floor_share = 1; ///< of the mean power
        Sample weight = 1;     ///< in the beam
    };

    dsp::PackedSpectrum& spectrum_of(std::int64_t window, int antenna) override
    {
        return antennas_[antenna].spectra[window % depth];
    }
    void find_peaks(std::int64_t window, std::vector<Peak>& peaks) override;
    void forget() override;

    /// One bin of each window, over that window's noise. Oldest first.
    Column column(const Antenna& antenna, int bin) const;
    /// The same in the beam.
    Column column(int bin) const;
    /// What half of the windows reach in a bin, before they are divided by their noise.
    float unscaled_power(int bin) const;
    /// Leaves the newest window's powers in powers_, and returns the factor that makes them SNRs.
    float measure_powers(int place);
    /// The fractional CFO at which a bin has the most coherent energy. Points the beam at it.
    std::optional<int> aim_at(int bin);
    /// Keeps those of the first `count` places that stand above any comb, and returns their number.
    int drop_comb(int count);
    bool is_preamble(int bin, int offset) const;

    void drop_skirts(std::vector<Peak>& peaks) const;

    std::vector<Antenna> antennas_;
    std::array<std::vector<std::uint16_t>, depth> rows_;
    std::vector<std::uint16_t> sums_;
    std::vector<std::uint16_t> powers_, own_powers_;
    std::vector<int> places_;
    int oldest_ = 0;
    float screening_threshold_;
    float min_own_energy_;
    Thresholds thresholds_;
};

} // namespace gr::chirphop::lora
