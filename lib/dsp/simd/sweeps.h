// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/vectors.h"

namespace gr::chirphop::dsp {
namespace {

/// Samples between restarts of a sweep from double precision.
constexpr int stretch = 128;

inline double fraction_of(double x) { return x - ((x + 0x1.8p52) - 0x1.8p52); }

/// exp(2 pi j turns), by Taylor series of the half angle, which is at most a quarter turn.
inline Split phasors(Floats turns)
{
    const Floats x = static_cast<float>(M_PI) * (turns - nearest_whole(turns));
    const Floats q = x * x;
    const Floats sine =
        x * (1 + q * (-1.F / 6 + q * (1.F / 120 + q * (-1.F / 5040 + q * (1.F / 370000)))));
    const Floats cosine = 1 + q * (-0.5F + q * (1.F / 24 + q * (-1.F / 720 + q * (1.F / 41430))));
    return {1 - 2 * sine * sine, 2 * sine * cosine};
}

/// Calls use(first sample, number of samples, their phasors) for each vector of a sweep.
template <typename Use>
inline void along(const Sweep& sweep, int count, Use use)
{
    const auto half_slope = static_cast<float>(sweep.slope / 2);
    for (int first = 0; first < count; first += stretch) {
        const auto turns = static_cast<float>(fraction_of(sweep.at(first)));
        const auto rate = static_cast<float>(fraction_of(sweep.rate + first * sweep.slope));
        const int end = smaller(first + stretch, count);
        Floats n = __builtin_convertvector(lane_numbers, Floats);
        int at = first;
        for (; at + lanes <= end; at += lanes, n += lanes)
            use(at, lanes, phasors(turns + n * (rate + n * half_slope)));
        if (at < end)
            use(at, end - at, phasors(turns + n * (rate + n * half_slope)));
    }
}

/// Up to `lanes` samples, and then zeros.
inline Split load_some(const Sample* from, int count)
{
    if (count == lanes)
        return load_split(from);
    std::array<Sample, lanes> padded{};
    std::copy_n(from, count, padded.data());
    return load_split(padded.data());
}

inline void store_some(Sample* to, int count, const Split& samples)
{
    if (count == lanes)
        return store_split(to, samples);
    std::array<Sample, lanes> padded;
    store_split(padded.data(), samples);
    std::copy_n(padded.data(), count, to);
}

inline Split product(const Split& a, const Split& b)
{
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

[[gnu::flatten]] void sweep(Sample* out, int count, Sweep sweep)
{
    along(sweep, count,
          [=](int at, int some, const Split& turn) { store_some(out + at, some, turn); });
}

[[gnu::flatten]] void mix(Sample* out, const Sample* in, int count, Sweep sweep)
{
    along(sweep, count, [=](int at, int some, const Split& turn) {
        store_some(out + at, some, product(load_some(in + at, some), turn));
    });
}

[[gnu::flatten]] Sample mix_sum(const Sample* in, int count, Sweep sweep)
{
    Split sum{};
    along(sweep, count, [&](int at, int some, const Split& turn) {
        const Split mixed = product(load_some(in + at, some), turn);
        sum.re += mixed.re;
        sum.im += mixed.im;
    });
    return {sum_of(sum.re), sum_of(sum.im)};
}

void multiply(Sample* out, const Sample* a, const Sample* b, int count)
{
    int n = 0;
    for (; n + pairs <= count; n += pairs)
        store(out + n, product(load(a + n), load(b + n)));
    for (; n < count; ++n)
        out[n] = a[n] * b[n];
}

void multiply_conjugate(Sample* out, const Sample* a, const Sample* b, int count)
{
    int n = 0;
    for (; n + pairs <= count; n += pairs)
        store(out + n, product(load(a + n), load(b + n), -j_signs()));
    for (; n < count; ++n)
        out[n] = a[n] * std::conj(b[n]);
}

void turn(Sample* out, const Sample* a, const Sample* b, int count, Sample factor)
{
    int n = 0;
    for (; n + pairs <= count; n += pairs)
        store(out + n, product(product(load(a + n), load(b + n)), all(factor)));
    for (; n < count; ++n)
        out[n] = a[n] * b[n] * factor;
}

Sample correlate(const Sample* a, const Sample* b, int count)
{
    Floats alike{};
    Floats crossed{};
    int n = 0;
    for (; n + pairs <= count; n += pairs) {
        alike += load(a + n) * load(b + n);
        crossed += load(a + n) * swapped(load(b + n));
    }
    Sample sum(sum_of(alike), sum_of(crossed * j_signs()));
    for (; n < count; ++n)
        sum += a[n] * std::conj(b[n]);
    return sum;
}

void keep_phases(Sample* out, const Sample* in, int count)
{
    const float* from = floats(in);
    float* to = floats(out);
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        const float re = from[2 * n];
        const float im = from[2 * n + 1];
        const float scale = 1 / std::sqrt(re * re + im * im + 1e-36F);
        to[2 * n] = re * scale;
        to[2 * n + 1] = im * scale;
    }
}

} // namespace
} // namespace gr::chirphop::dsp
