// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Chen et al. (2025), section 5.1: packet detection and synchronisation.

#include <gnuradio/chirphop/sfusion/format.h>

#include "lora/published/paper.h"

namespace gr::chirphop::sfusion::chen {

/// The standard deviation of a noise bin's magnitude over its mean: Rayleigh's sqrt(4 / pi - 1).
constexpr double noise_spread = 0.5227;

/// By how many standard deviations a sum of so many magnitudes is above that of noise. The
/// magnitudes are counted in the noise's mean.
inline double excess(double sum, double count)
{
    return (sum - count) / (noise_spread * std::sqrt(count));
}

/// The sub-windows, in symbols: the lengths that a preamble may have.
constexpr std::array sub_windows{8, 16, 32, 64};

struct Detection {
    double start; ///< the chip time of a window in which the preamble peaks at bin 0
    double excess;
};

/// Sums the magnitudes in four sub-windows, in steps of a quarter symbol.
class PreambleDetector
{
public:
    static constexpr int steps_a_symbol = 4;

    /// Takes the window of this step. Nothing if no sum passes its margin.
    std::optional<Detection> look(lora::Dechirper& dechirper, std::int64_t step);

private:
    struct Phase {
        std::deque<std::vector<float>> spectra; ///< the newest first
        std::array<std::vector<double>, sub_windows.size()> sums;
    };

    std::array<Phase, steps_a_symbol> phases_;
};

/// A place at which the mask fits.
struct MaskFit {
    lora::Timing timing;
    Delimiter delimiter = Delimiter::down;
    int preamble = sub_windows.front(); ///< the chirps that `timing` has been measured on
    double excess = -INFINITY;
};

/// The SFD is looked for from so many symbols before a detection to so many after it.
constexpr int mask_before = 16;
constexpr int mask_after = 72;

/// Correlates with the mask: the preamble, LoRa's SFD and the delimiter. Returns the few places
/// at which that fits about as well as at the best, which comes last. The CFO is in bins.
std::vector<MaskFit> fit_mask(lora::Dechirper& dechirper, int sf, const Detection& detection,
                              double max_cfo);

/// The chips from the SFD's start to a symbol of the delimiter, or to a later one.
inline int chips_before(int symbol, int chips) { return (2 + symbol) * chips + chips / 4 - 1; }

} // namespace gr::chirphop::sfusion::chen
