// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/noise_floor.h"

#include "dsp/kernels.h"

namespace gr::chirphop::dsp {

BinPowers measure_bins(float* powers, const Sample* bins, int count, float guess)
{
    // Lower ignores more peaks, and makes the estimate itself noisier.
    constexpr float ceiling = 4;
    // The mean of exponential noise that is clipped there, 1 - exp(-4).
    constexpr float kept_share = 0.9817F;
    constexpr int max_passes = 12;

    const auto size = static_cast<float>(count);
    const PowerSums sums = kernels().powers(powers, bins, count, ceiling * guess);
    const float mean = sums.all / size;
    float floor = sums.clipped / (size * kept_share);
    for (int pass = 0;
         pass < max_passes && !(floor > 0.75F * guess && floor < 1.3F * guess) && mean > 0;
         ++pass) {
        guess = pass == 0 && floor >= guess ? mean : floor;
        floor = kernels().clipped_sum(powers, count, ceiling * guess) / (size * kept_share);
    }
    return {mean, floor};
}

} // namespace gr::chirphop::dsp
