// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/vectors.h"

namespace gr::chirphop::dsp {
namespace {

// Stockham's self-sorting FFT, by decimation in frequency; FftPlan has the formula. In all of it,
// swapped(x) times `quarter` is x turned by a quarter in the transform's direction.

/// cos(2 pi k / Radix) and sin(2 pi k / Radix), for k up to Radix / 2.
template <int Radix>
constexpr std::array<Sample, Radix / 2 + 1> roots{};
template <>
constexpr std::array<Sample, 2> roots<3>{{{1, 0}, {-0.5F, 0.866025404F}}};
template <>
constexpr std::array<Sample, 3> roots<5>{
    {{1, 0}, {0.309016994F, 0.951056516F}, {-0.809016994F, 0.587785252F}}};
template <>
constexpr std::array<Sample, 9> roots<16>{{{1, 0},
                                           {0.923879533F, 0.382683432F},
                                           {0.707106781F, 0.707106781F},
                                           {0.382683432F, 0.923879533F},
                                           {0, 1},
                                           {-0.382683432F, 0.923879533F},
                                           {-0.707106781F, 0.707106781F},
                                           {-0.923879533F, 0.382683432F},
                                           {-1, 0}}};

/// The DFT of an odd length, from the sums and differences of x[n] and x[-n].
template <int Radix>
[[gnu::always_inline]] inline void odd_butterfly(Floats* out, const Floats* in, Floats quarter)
{
    out[0] = in[0];
#pragma GCC unroll 2
    for (int k = 1; k <= Radix / 2; ++k) {
        out[0] += in[k] + in[Radix - k];
        Floats even = in[0];
        Floats odd = -Floats{};
#pragma GCC unroll 2
        for (int n = 1; n <= Radix / 2; ++n) {
            const int power = n * k % Radix;
            const Sample root =
                power <= Radix / 2 ? roots<Radix>[power] : std::conj(roots<Radix>[Radix - power]);
            even += root.real() * (in[n] + in[Radix - n]);
            odd += root.imag() * (in[n] - in[Radix - n]);
        }
        out[k] = even + swapped(odd) * quarter;
        out[Radix - k] = even - swapped(odd) * quarter;
    }
}

/// The DFT of every `Stride`th vector of `in`, lane by lane.
template <int Radix, int Stride = 1>
[[gnu::always_inline]] inline void butterfly(Floats* out, const Floats* in, Floats quarter)
{
    if constexpr (Radix == 1) {
        out[0] = in[0];
    } else if constexpr (Radix % 2 == 1) {
        odd_butterfly<Radix>(out, in, quarter);
    } else {
        constexpr int half = Radix / 2;
        butterfly<half, 2 * Stride>(out, in, quarter);
        butterfly<half, 2 * Stride>(out + half, in + Stride, quarter);
#pragma GCC unroll 8
        for (int k = 0; k < half; ++k) {
            const Floats even = out[k];
            const Floats odd = out[half + k];
            const Sample root = roots<16>[k * 16 / Radix];
            if (k == 0) {
                out[k] = even + odd;
                out[half + k] = even - odd;
            } else if (2 * k == half) {
                out[k] = even + swapped(odd) * quarter;
                out[half + k] = even - swapped(odd) * quarter;
            } else {
                const Floats turned = odd + swapped(odd) * (quarter * (root.imag() / root.real()));
                out[k] = even + turned * root.real();
                out[half + k] = even - turned * root.real();
            }
        }
    }
}

/// The first pass has a stride of 1, so its lanes are different butterflies, and its results are
/// transposed. After it, all lanes share their twiddle factors. Meanwhile it brings the
/// place of the final `bins` into the cache.
template <bool IsWeighted>
void first_pass(Sample* out, const Sample* bins, const Sample* in, const Sample* weights,
                const FftPlan& plan, Floats quarter)
{
    constexpr int radix = FftPlan::first_radix;
    const std::ptrdiff_t span = plan.size / radix;
    const Sample* twiddles = plan.first_twiddles.data();
    for (std::ptrdiff_t next = 0; next < span; next += pairs) {
        const std::ptrdiff_t p = smaller(next, span - pairs); // the last vector may overlap
        for (int lane = 0; lane < pairs; ++lane)
            __builtin_prefetch(bins + radix * (p + lane));
        Floats x[radix];
        Floats y[radix];
#pragma GCC unroll 8
        for (int r = 0; r < radix; ++r) {
            x[r] = load(in + p + r * span);
            if constexpr (IsWeighted)
                x[r] = product(x[r], load(weights + p + r * span));
        }
        butterfly<radix>(y, x, quarter);
#pragma GCC unroll 8
        for (int k = 1; k < radix; ++k)
            y[k] = product(y[k], load(twiddles + (k - 1) * plan.twiddle_row() + p));
#pragma GCC unroll 4
        for (int k = 0; k < radix; k += pairs) {
            transpose(y + k);
#pragma GCC unroll 8
            for (int lane = 0; lane < pairs; ++lane)
                store(out + radix * (p + lane) + k, y[k + lane]);
        }
    }
}

/// The last pass has no twiddle factors, and may work in place.
template <int Radix, bool IsLast>
void later_pass(Sample* out, const Sample* in, const FftPlan::Pass& pass, Floats quarter)
{
    const std::ptrdiff_t stride = pass.stride;
    const std::ptrdiff_t span = stride * pass.butterflies;
    const FftPlan::Twiddle* twiddles = pass.twiddles.data();
    for (const Sample* end = in + span; in < end;
         in += stride, out += Radix * stride, twiddles += IsLast ? 0 : Radix - 1)
        for (std::ptrdiff_t q = 0; q < stride; q += pairs) {
            Floats x[Radix];
            Floats y[Radix];
#pragma GCC unroll 16
            for (int r = 0; r < Radix; ++r)
                x[r] = load(in + q + r * span);
            butterfly<Radix>(y, x, quarter);
            store(out + q, y[0]);
#pragma GCC unroll 16
            for (int k = 1; k < Radix; ++k) {
                if constexpr (!IsLast)
                    y[k] =
                        y[k] * twiddles[k - 1].re +
                        swapped(y[k]) *
                            bit_cast<Floats>(load<double>(&twiddles[k - 1].signed_im) - Doubles{});
                store(out + q + k * stride, y[k]);
            }
        }
}

template <bool IsLast>
void run_pass(Sample* out, const Sample* in, const FftPlan::Pass& pass, Floats quarter)
{
    switch (pass.radix) {
    case 2:
        return later_pass<2, IsLast>(out, in, pass, quarter);
    case 3:
        return later_pass<3, IsLast>(out, in, pass, quarter);
    case 4:
        return later_pass<4, IsLast>(out, in, pass, quarter);
    case 5:
        return later_pass<5, IsLast>(out, in, pass, quarter);
    case 8:
        return later_pass<8, IsLast>(out, in, pass, quarter);
    default:
        return later_pass<16, IsLast>(out, in, pass, quarter);
    }
}

void fft(Sample* out, const Sample* in, const Sample* weights, Sample* scratch, const FftPlan& plan)
{
    const Floats quarter = j_signs() * static_cast<float>(plan.sign);
    Sample* to = scratch;
    Sample* other = out;
    if (weights != nullptr)
        first_pass<true>(to, out, in, weights, plan, quarter);
    else
        first_pass<false>(to, out, in, weights, plan, quarter);
    for (std::size_t index = 0; index + 1 < plan.passes.size(); ++index) {
        std::swap(to, other);
        run_pass<false>(to, other, plan.passes[index], quarter);
    }
    run_pass<true>(out, to, plan.passes.back(), quarter);
}

} // namespace
} // namespace gr::chirphop::dsp
