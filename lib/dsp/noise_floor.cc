// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/noise_floor.h"

namespace gr::chirphop::dsp {
namespace {

// The floor is found by iterating floor = mean(min(power, ceiling floor)) / kept_share.

/// Lower ignores more peaks, and makes the estimate itself noisier.
constexpr float floor_ceiling = 4;
/// The mean of exponential noise that is clipped there, 1 - exp(-4).
constexpr float kept_share = 0.9817F;
/// Bounds the work where one peak is far above the noise.
constexpr int max_passes = 12;

/// The floor is final once it is this near to the guess. Closer takes more passes.
bool is_settled(float floor, float guess) { return floor > 0.75F * guess && floor < 1.3F * guess; }

} // namespace

BinPowers measure_bins(float* powers, const Sample* bins, int count, float guess)
{
    const auto size = static_cast<float>(count);
    const PowerSums sums = kernels().powers(powers, bins, count, floor_ceiling * guess);
    const float mean = sums.all / size;
    float floor = sums.clipped / (size * kept_share);
    for (int pass = 0; pass < max_passes && !is_settled(floor, guess) && mean > 0; ++pass) {
        guess = pass == 0 && floor >= guess ? mean : floor;
        floor = kernels().clipped_sum(powers, count, floor_ceiling * guess) / (size * kept_share);
    }
    return {mean, floor};
}

PackedFloor measure_bins(std::uint16_t* powers, const PackedSpectrum& bins, float mean, float guess)
{
    static_assert(clipped_steps + 1 == floor_ceiling * steps_per_noise);
    const auto packs = static_cast<int>(bins.packs.size());
    const float per_sum =
        1 / (static_cast<float>(packs * Pack::size * steps_per_noise) * kept_share);
    // The rounding errors are a floor too.
    const float min_share = 1 / mean;
    for (int pass = 0;; ++pass) {
        const auto sum = static_cast<float>(
            kernels().pack_powers(powers, bins.packs.data(), packs, guess * mean));
        const float floor = std::max(min_share, guess * sum * per_sum);
        if (is_settled(floor, guess) || pass == max_passes)
            return {std::min(guess / floor, 1.5F) / steps_per_noise, floor};
        guess = pass == 0 && floor > guess ? 1 : floor;
    }
}

} // namespace gr::chirphop::dsp
