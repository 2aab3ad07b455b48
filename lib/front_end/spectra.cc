// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/spectra.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop {
namespace {

/// Samples of the narrowest channel in a block, at least. The margin must hold half its filter.
constexpr double min_channel_size = 500;

} // namespace

BlockGrid BlockGrid::fitting(double rate_hz, const std::vector<Subband>& subbands)
{
    double narrowest_hz = subbands.front().rate_hz;
    for (const Subband& subband : subbands)
        narrowest_hz = std::min(narrowest_hz, subband.rate_hz);
    const double least = min_channel_size * rate_hz / narrowest_hz;

    // Sizes from the least to twice that, the fastest first. 2.4 MS/s takes 3 x 2048 points, in
    // which 250 kS/s is 640 bins; 2.048 MS/s takes 8192, and 1000 bins.
    BlockGrid best{rate_hz, 0};
    std::ptrdiff_t most_divided = -1;
    for (const int odd : {1, 3, 5, 9, 15, 25})
        for (int size = odd * margin_ratio; size <= 2 * least; size *= 2) {
            const BlockGrid grid{rate_hz, size};
            const auto divided =
                std::count_if(subbands.begin(), subbands.end(),
                              [&](const Subband& each) { return grid.divides(each); });
            if (size >= least && divided > most_divided) {
                best = grid;
                most_divided = divided;
            }
        }
    return best;
}

bool BlockGrid::divides(const Subband& subband) const
{
    return std::abs(std::remainder(width_of(subband), margin_ratio / 2.0)) < 1e-7;
}

} // namespace gr::chirphop
