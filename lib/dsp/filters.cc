// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/filters.h"

#include "dsp/maths.h"

#include <array>

namespace gr::chirphop::dsp {

double windowed_sinc(double time, double cutoff, double half_length, double beta)
{
    if (std::abs(time) > half_length)
        return 0;
    const double sinc = time == 0 ? 2 * cutoff : std::sin(two_pi * cutoff * time) / (M_PI * time);
    const double shape = std::sqrt(1 - squared(time / half_length));
    return sinc * std::cyl_bessel_i(0, beta * shape) / std::cyl_bessel_i(0, beta);
}

Resampler::Resampler(double step) : step_(step), pending_(taps / 2 - 1)
{
    constexpr double half_length = taps / 2.0;
    constexpr double kaiser_beta = 7.5; // images are about 75 dB down; more narrows the passband
    for (int phase = 0; phase <= phases; ++phase)
        for (int tap = 0; tap < taps; ++tap) {
            const double time = tap + 1 - half_length - static_cast<double>(phase) / phases;
            bank_.push_back(static_cast<float>(windowed_sinc(time, 0.5, half_length, kaiser_beta)));
        }
}

void Resampler::push(const Sample* samples, int count, Samples& out)
{
    pending_.insert(pending_.end(), samples, samples + count);
    const auto held = static_cast<std::int64_t>(pending_.size());
    for (;; ++produced_) {
        const double time = static_cast<double>(produced_) * step_;
        const double whole = std::floor(time);
        const std::int64_t first = static_cast<std::int64_t>(whole) + 1 - taps / 2 - pending_start_;
        if (first + taps > held) {
            const std::int64_t used = std::min(first, held);
            pending_.erase(pending_.begin(), pending_.begin() + used);
            pending_start_ += used;
            return;
        }
        const float* weights = &bank_[std::lround((time - whole) * phases) * taps];
        // VOLK 2.5's unaligned dot product makes aligned loads.
        std::array<Sample, 4> sums{};
        for (int tap = 0; tap < taps; ++tap)
            sums[tap % 4] += weights[tap] * pending_[first + tap];
        out.push_back(sums[0] + sums[1] + sums[2] + sums[3]);
    }
}

} // namespace gr::chirphop::dsp
