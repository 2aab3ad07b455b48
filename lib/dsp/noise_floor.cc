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
    // The floor is final once it is within these ratios of the guess. Closer takes more passes.
    constexpr float min_ratio = 0.75F;
    constexpr float max_ratio = 1.3F;
    // Bounds the work where one peak is far above the noise.
    constexpr int max_passes = 12;

    // Iterates floor = mean(min(power, ceiling floor)) / kept_share.
    const auto size = static_cast<float>(count);
    const PowerSums sums = kernels().powers(powers, bins, count, ceiling * guess);
    const float mean = sums.all / size;
    float floor = sums.clipped / (size * kept_share);
    for (int pass = 0;
         pass < max_passes && !(floor > min_ratio * guess && floor < max_ratio * guess) && mean > 0;
         ++pass) {
        guess = pass == 0 && floor >= guess ? mean : floor;
        floor = kernels().clipped_sum(powers, count, ceiling * guess) / (size * kept_share);
    }
    return {mean, floor};
}

} // namespace gr::chirphop::dsp
