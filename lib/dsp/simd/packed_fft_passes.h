// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/packs.h"

namespace gr::chirphop::dsp {
namespace {

// Stockham's FFT as in fft_passes.h, in radix 4 on 16-bit integers. PackedFftPlan has the details.

inline Parts operator+(const Parts& a, const Parts& b) { return {a.re + b.re, a.im + b.im}; }
inline Parts operator-(const Parts& a, const Parts& b) { return {a.re - b.re, a.im - b.im}; }
inline Parts scaled(const Parts& a, Words factor)
{
    return {scaled(a.re, factor), scaled(a.im, factor)};
}
inline Parts product(const Parts& a, const Parts& b)
{
    return {scaled(a.re, b.re) - scaled(a.im, b.im), scaled(a.re, b.im) + scaled(a.im, b.re)};
}

[[gnu::always_inline]] inline void butterfly(Parts (&x)[2])
{
    const Parts sum = x[0] + x[1];
    x[1] = x[0] - x[1];
    x[0] = sum;
}

[[gnu::always_inline]] inline void butterfly(Parts (&x)[4])
{
    const Parts even_sum = x[0] + x[2];
    const Parts even = x[0] - x[2];
    const Parts odd_sum = x[1] + x[3];
    const Parts odd = x[1] - x[3];
    x[0] = even_sum + odd_sum;
    x[1] = {even.re + odd.im, even.im - odd.re};
    x[2] = even_sum - odd_sum;
    x[3] = {even.re - odd.im, even.im + odd.re};
}

/// Runs of `Run` lanes from the one vector and from the other in turn, from this half of each.
template <int Run, int Lanes>
constexpr int zipped_runs(int lane, int half)
{
    return half * Lanes / 2 + lane / (2 * Run) * Run + lane % Run + lane / Run % 2 * Lanes;
}

template <int Run, int Half>
inline Words zip(Words a, Words b)
{
    // Wider lanes are shuffled faster.
    if constexpr (Run == 1)
        return shuffle<zipped_runs<1, words>, Half>(a, b, EachWord{});
    else
        return bit_cast<Words>(
            shuffle<zipped_runs<Run / 2, lanes>, Half>(bit_cast<Floats>(a), bit_cast<Floats>(b)));
}

template <int Run, int Half>
inline Parts zip(const Parts& a, const Parts& b)
{
    return {zip<Run, Half>(a.re, b.re), zip<Run, Half>(a.im, b.im)};
}

/// Turns four vectors into runs of `Run` lanes from each in turn.
template <int Run>
[[gnu::always_inline]] inline void interleave(Parts (&x)[4])
{
    if constexpr (2 * Run == words) {
        const Parts second = zip<Run, 0>(x[2], x[3]);
        x[3] = zip<Run, 1>(x[2], x[3]);
        x[2] = zip<Run, 1>(x[0], x[1]);
        x[0] = zip<Run, 0>(x[0], x[1]);
        x[1] = second;
    } else if constexpr (Run < words) {
        const Parts even_low = zip<Run, 0>(x[0], x[2]);
        const Parts even_high = zip<Run, 1>(x[0], x[2]);
        const Parts odd_low = zip<Run, 0>(x[1], x[3]);
        const Parts odd_high = zip<Run, 1>(x[1], x[3]);
        x[0] = zip<Run, 0>(even_low, odd_low);
        x[1] = zip<Run, 1>(even_low, odd_low);
        x[2] = zip<Run, 0>(even_high, odd_high);
        x[3] = zip<Run, 1>(even_high, odd_high);
    }
}

/// read(pack, first) gives the input.
template <typename Read>
[[gnu::always_inline]] inline void twiddled_butterfly(Parts (&x)[4], Read read, std::ptrdiff_t pack,
                                                      int first, std::ptrdiff_t quarter,
                                                      const Pack* twiddles)
{
#pragma GCC unroll 4
    for (int r = 0; r < 4; ++r)
        x[r] = read(pack + r * quarter, first);
    butterfly(x);
    // Exactly a half would round every odd value up, and a long FFT gathers that bias into spurs.
    x[0] = scaled(x[0], fraction(0.5F) - 1);
#pragma GCC unroll 4
    for (int k = 1; k < 4; ++k)
        x[k] = product(x[k], load_parts(twiddles[k - 1], first));
}

/// A pass whose stride is less than a pack. `quarter` is a quarter of the packs.
template <int Stride, typename Read>
[[gnu::always_inline]] inline void narrow_pass(Pack* out, Read read, std::ptrdiff_t quarter,
                                               const Pack* twiddles)
{
    constexpr int run = Stride > words ? Stride : words;
    for (std::ptrdiff_t pack = 0; pack < quarter; ++pack, out += 4, twiddles += 3)
#pragma GCC unroll 4
        for (int first = 0; first < Pack::size; first += words) {
            Parts x[4];
            twiddled_butterfly(x, read, pack, first, quarter, twiddles);
            interleave<Stride>(x);
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k) {
                const int place = (first / run * 4 + k) * run + first % run;
                store_parts(out[place / Pack::size], place % Pack::size, x[k]);
            }
        }
}

inline auto reader_of(const Pack* in)
{
    return [in](std::ptrdiff_t pack, int first) { return load_parts(in[pack], first); };
}

/// Its stride is counted in packs.
void wide_pass(Pack* out, const Pack* in, std::ptrdiff_t stride, std::ptrdiff_t quarter,
               const Pack* twiddles)
{
    for (std::ptrdiff_t start = 0; start < quarter;
         start += stride, out += 4 * stride, twiddles += 3)
        for (std::ptrdiff_t pack = 0; pack < stride; ++pack)
#pragma GCC unroll 4
            for (int first = 0; first < Pack::size; first += words) {
                Parts x[4];
                twiddled_butterfly(x, reader_of(in), start + pack, first, quarter, twiddles);
#pragma GCC unroll 4
                for (int k = 0; k < 4; ++k)
                    store_parts(out[pack + k * stride], first, x[k]);
            }
}

/// It has no twiddle factors, and may work in place.
template <int Radix>
void last_pass(Pack* out, const Pack* in, std::ptrdiff_t stride)
{
    for (std::ptrdiff_t pack = 0; pack < stride; ++pack)
#pragma GCC unroll 4
        for (int first = 0; first < Pack::size; first += words) {
            Parts x[Radix];
#pragma GCC unroll 4
            for (int r = 0; r < Radix; ++r)
                x[r] = load_parts(in[pack + r * stride], first);
            butterfly(x);
#pragma GCC unroll 4
            for (int k = 0; k < Radix; ++k)
                store_parts(out[pack + k * stride], first, x[k]);
        }
}

using Aliased [[gnu::may_alias]] = std::int32_t;

[[gnu::flatten]] void packed_fft(Pack* out, const Pack* in, const float* units, float factor,
                                 const Pack* weights, Pack* scratch, const PackedFftPlan& plan)
{
    const std::ptrdiff_t packs = plan.size / Pack::size;
    const std::ptrdiff_t quarter = packs / 4;
    // Each pack's factor, twice in an integer, which a vector is filled with straight from memory.
    auto* const factors = reinterpret_cast<Aliased*>(scratch + packs);
#pragma omp simd
    for (std::ptrdiff_t pack = 0; pack < packs; ++pack)
        factors[pack] = 0x10001 * static_cast<int>(units[pack] * factor * 32768 + 0.5F);
    const auto weighted = [=](std::ptrdiff_t pack, int first) {
        return product(scaled(load_parts(in[pack], first),
                              bit_cast<Words>(std::int32_t{factors[pack]} - Ints{})),
                       load_parts(weights[pack], first));
    };
    // Only the last pass writes to `out`, which is the least likely to be in the cache.
    Pack* from = scratch;
    Pack* to = scratch + packs;
    const Pack* twiddles = plan.twiddles.data();
    narrow_pass<1>(from, weighted, quarter, twiddles);
    narrow_pass<4>(to, reader_of(from), quarter, twiddles + 3 * quarter);
    narrow_pass<16>(from, reader_of(to), quarter, twiddles + 6 * quarter);
    twiddles += 9 * quarter;
    std::ptrdiff_t stride = 64 / Pack::size;
    for (; stride < quarter; twiddles += 3 * quarter / stride, stride *= 4) {
        wide_pass(to, from, stride, quarter, twiddles);
        std::swap(from, to);
    }
    if (stride == quarter)
        last_pass<4>(out, from, stride);
    else
        last_pass<2>(out, from, stride);
}

} // namespace
} // namespace gr::chirphop::dsp
