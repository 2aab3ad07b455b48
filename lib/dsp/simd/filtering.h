// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/vectors.h"

namespace gr::chirphop::dsp {
namespace {

template <typename Value>
inline Value usable(Value value, Range sizes)
{
    const Value size = larger(value, -value);
    const Value large_enough = size > sizes.min ? value : Value{};
    return size < sizes.max ? large_enough : Value{};
}

Sample copy_usable(Sample* out, const Sample* in, int count, Range sizes)
{
    Floats sums{};
    int n = 0;
    for (; n + pairs <= count; n += pairs) {
        const Floats values = usable(load(in + n), sizes);
        store(out + n, values);
        sums += values;
    }
    sums = folded<2>(sums);
    Sample sum(sums[0], sums[1]);
    for (; n < count; ++n)
        sum += out[n] = {usable(in[n].real(), sizes), usable(in[n].imag(), sizes)};
    return sum;
}

void spread(float* out, const float* in, int count, int distance, float share)
{
#pragma omp simd
    for (int n = 0; n < count; ++n)
        out[n] = larger(in[n], share * larger(in[n - distance], in[n + distance]));
}

void whiten(Sample* samples, const float* powers, int count, float factor)
{
    float* parts = floats(samples);
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const float gain = factor / std::sqrt(powers[n]);
        parts[2 * n] *= gain;
        parts[2 * n + 1] *= gain;
    }
}

void halve(Sample* out, const Sample* in, int count, const HalfBand& taps)
{
    constexpr int batch = 256;
    constexpr int reach = 2 * half_band_taps - 1;
    // The taps meet only the even samples; gathered, they lie side by side for a vector unit.
    alignas(Floats) std::array<float, 2 * (batch + reach)> evens;
    alignas(Floats) std::array<float, 2 * (batch + reach)> odds;
    const HalfBand weights = taps;
    for (int first = 0; first < count; first += batch) {
        const int length = smaller(batch, count - first);
        const Sample* from = in + 2 * first;
        int n = 0;
        for (; n + pairs <= length + reach; n += pairs) {
            const Floats low = load(from + 2 * n);
            const Floats high = load(from + 2 * n + pairs);
            store(&evens[2 * n], shuffle<every_other_pair, 0>(low, high));
            store(&odds[2 * n], shuffle<every_other_pair, 1>(low, high));
        }
        for (; n < length + reach; ++n) {
            store(&evens[2 * n], from[2 * n]);
            store(&odds[2 * n], from[2 * n + 1]);
        }
        float* to = floats(out + first);
#pragma omp simd
        for (int value = 0; value < 2 * length; ++value) {
            float sum = 0.5F * odds[value + 2 * (half_band_taps - 1)];
#pragma GCC unroll 8
            for (int tap = 0; tap < half_band_taps; ++tap)
                sum += weights[tap] * (evens[value + 2 * (half_band_taps - 1 - tap)] +
                                       evens[value + 2 * (half_band_taps + tap)]);
            to[value] = sum;
        }
    }
}

/// `pairs` partial sums of one output.
inline Floats weighted(const Sample* in, std::int64_t time, const PolyphaseBank& bank)
{
    // Rounding may carry into the next sample, which is the bank's first phase again.
    constexpr std::int64_t phase_step = time_unit / PolyphaseBank::phases;
    const auto phase = static_cast<std::uint64_t>(time + phase_step / 2) / phase_step;
    const Sample* from = in + phase / PolyphaseBank::phases;
    const float* weights = bank.weights[phase % PolyphaseBank::phases].data();
    Floats sum{};
    for (int tap = 0; tap < PolyphaseBank::taps; tap += lanes) {
        const Floats each = load(weights + tap);
        sum += load(from + tap) * shuffle<zipped, 0>(each, each) +
               load(from + tap + pairs) * shuffle<zipped, 1>(each, each);
    }
    return sum;
}

/// The `Count` outputs from `time` on, each as `pairs / Count` partial sums.
template <int Count>
[[gnu::always_inline]] inline Floats outputs(const Sample* in, std::int64_t time, std::int64_t step,
                                             const PolyphaseBank& bank)
{
    if constexpr (Count == 1) {
        return weighted(in, time, bank);
    } else {
        const Floats low = outputs<Count / 2>(in, time, step, bank);
        const Floats high = outputs<Count / 2>(in, time + Count / 2 * step, step, bank);
        return shuffle<every_other_pair, 0>(low, high) + shuffle<every_other_pair, 1>(low, high);
    }
}

void interpolate(Sample* out, const Sample* in, int count, std::int64_t time, std::int64_t step,
                 const PolyphaseBank& bank)
{
    int n = 0;
    for (; n + pairs <= count; n += pairs)
        store(out + n, outputs<pairs>(in, time + n * step, step, bank));
    for (; n < count; ++n) {
        const Floats sum = folded<2>(weighted(in, time + n * step, bank));
        out[n] = {sum[0], sum[1]};
    }
}

} // namespace
} // namespace gr::chirphop::dsp
