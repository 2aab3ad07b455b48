// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/rate_trimmer.h"

#include "dsp/filters.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::chirphop::dsp {
namespace {

constexpr int filter_taps = 16;
constexpr int phases = 512;
/// Samples that share a delay. More saves little work; at 300 ppm each of these is
/// within 1/400 of a sample of its place.
constexpr int run = 16;
static_assert(RateTrimmer::flush_samples >= run + filter_taps);

using Weights = std::array<float, filter_taps>;

/// The filter that interpolates at this share of a sample after its tap filter_taps / 2 - 1.
const Weights& weights_for(double fraction)
{
    static const std::vector<Weights> bank = [] {
        constexpr double half_length = filter_taps / 2.0;
        constexpr double kaiser_beta = 5; // errors are 50 dB down, out to 0.4 of the rate
        std::vector<Weights> all(phases + 1);
        for (int phase = 0; phase <= phases; ++phase)
            for (int tap = 0; tap < filter_taps; ++tap)
                all[phase][tap] = static_cast<float>(
                    windowed_sinc(tap + 1 - half_length - static_cast<double>(phase) / phases, 0.5,
                                  half_length, kaiser_beta));
        return all;
    }();
    return bank[std::lround(fraction * phases)];
}

void filter_run(const Sample* in, const Weights& weights, Sample* out)
{
    const auto* values = reinterpret_cast<const float*>(in);
    auto* sums = reinterpret_cast<float*>(out);
#pragma omp simd
    for (int index = 0; index < 2 * run; ++index) {
        float sum = 0;
#pragma GCC unroll 16
        for (int tap = 0; tap < filter_taps; ++tap)
            sum += weights[tap] * values[2 * tap + index];
        sums[index] = sum;
    }
}

} // namespace

RateTrimmer::RateTrimmer(double step)
    : step_(step), pending_(filter_taps / 2), pending_start_(-filter_taps / 2)
{
}

void RateTrimmer::set_step(double step)
{
    // Times are counted anew from here, so that they keep their precision.
    const double next = origin_ + static_cast<double>(produced_) * step_;
    origin_ = next - std::floor(next);
    pending_start_ -= static_cast<std::int64_t>(std::floor(next));
    produced_ = 0;
    step_ = step;
}

void RateTrimmer::process(Samples& samples)
{
    pending_.insert(pending_.end(), samples.begin(), samples.end());
    samples.clear();
    for (;; produced_ += run) {
        // The run's middle is placed exactly.
        constexpr double middle = (run - 1) / 2.0;
        const double time = origin_ + (static_cast<double>(produced_) + middle) * step_ - middle;
        const double whole = std::floor(time);
        const std::int64_t first =
            static_cast<std::int64_t>(whole) + 1 - filter_taps / 2 - pending_start_;
        if (first + run + filter_taps - 1 > static_cast<std::int64_t>(pending_.size())) {
            // One more stays, since a smaller step moves the next run back a little.
            const std::int64_t used = std::max<std::int64_t>(0, first - 1);
            pending_.erase(pending_.begin(), pending_.begin() + used);
            pending_start_ += used;
            return;
        }
        samples.resize(samples.size() + run);
        filter_run(&pending_[first], weights_for(time - whole), &samples[samples.size() - run]);
    }
}

} // namespace gr::chirphop::dsp
