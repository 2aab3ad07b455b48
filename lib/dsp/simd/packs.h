// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/vectors.h"

namespace gr::chirphop::dsp {
namespace {

// The including file has defined `Words`, a vector of 16-bit integers, and two operations on them.

constexpr int words = 2 * lanes;

/// Lane n of the result is lane Source(n, Argument) of `a` followed by `b`.
template <int (*Source)(int, int), int Argument, int... Lane>
inline Words shuffle(Words a, Words b, std::integer_sequence<int, Lane...>)
{
#ifdef __clang__
    return __builtin_shufflevector(a, b, Source(Lane, Argument)...);
#else
    constexpr Words sources{Source(Lane, Argument)...};
    return __builtin_shuffle(a, b, sources);
#endif
}

using EachWord = std::make_integer_sequence<int, words>;

inline Words all_words(int value) { return static_cast<std::int16_t>(value) - Words{}; }
/// The second factor for scaled(), from 0 to below 1.
inline Words fraction(float value) { return all_words(static_cast<int>(value * 32768 + 0.5F)); }

/// `words` samples of a pack.
struct Parts {
    Words re, im;
};

inline Parts load_parts(const Pack& pack, int first)
{
    return {load<Words>(&pack.re[first]), load<Words>(&pack.im[first])};
}

inline void store_parts(Pack& pack, int first, const Parts& parts)
{
    store(&pack.re[first], parts.re);
    store(&pack.im[first], parts.im);
}

inline Words narrowed(Floats low, Floats high)
{
    // The low half of each 32-bit lane comes first.
    return shuffle<every_other, 0>(bit_cast<Words>(__builtin_convertvector(low, Ints)),
                                   bit_cast<Words>(__builtin_convertvector(high, Ints)),
                                   EachWord{});
}

void pack(Pack* out, float* units, const Sample* in, int count)
{
    constexpr float min_energy = 1e-36F;
    // In two rounds, so that no pack waits for its square root.
    for (int index = 0; index < count; ++index) {
        Floats squares{};
#pragma GCC unroll 16
        for (int n = 0; n < Pack::size; n += pairs)
            squares += load(in + index * Pack::size + n) * load(in + index * Pack::size + n);
        units[index] = std::sqrt(sum_of(squares)) * (1 / Pack::norm);
    }
    for (int index = 0; index < count; ++index, in += Pack::size) {
        const float scale = 1 / (units[index] + std::sqrt(min_energy) / Pack::norm);
#pragma GCC unroll 4
        for (int first = 0; first < Pack::size; first += words) {
            const Split low = load_split(in + first);
            const Split high = load_split(in + first + lanes);
            store_parts(out[index], first,
                        {narrowed(low.re * scale, high.re * scale),
                         narrowed(low.im * scale, high.im * scale)});
        }
    }
}

void unpack(Sample* out, const Pack* in, const float* units, int count)
{
    for (int index = 0; index < count; ++index) {
        float* to = floats(out + index * Pack::size);
        const float unit = units[index];
#pragma omp simd
        for (int n = 0; n < Pack::size; ++n) {
            to[2 * n] = unit * static_cast<float>(in[index].re[n]);
            to[2 * n + 1] = unit * static_cast<float>(in[index].im[n]);
        }
    }
}

int pack_powers(std::uint16_t* out, const Pack* in, int count, float noise)
{
    // A part is limited, and then stretched so that two squares just fit into 15 bits.
    constexpr int full_scale = 23170;
    const int limit = static_cast<int>(std::sqrt(32 * noise));
    const int stretch = full_scale / limit;
    const Words to_steps =
        fraction(steps_per_noise * 32768 / (noise * static_cast<float>(stretch * stretch)));
    const auto square_of = [=](Words part) {
        const Words size = smaller(part < 0 ? -part : part, all_words(limit)) * all_words(stretch);
        return scaled(size, size);
    };
    using Counts = std::uint16_t __attribute__((vector_size(sizeof(Words))));
    Counts sums{};
    for (int index = 0; index < count; ++index, out += Pack::size)
#pragma GCC unroll 4
        for (int first = 0; first < Pack::size; first += words) {
            const Parts bins = load_parts(in[index], first);
            const Words powers = scaled(square_of(bins.re) + square_of(bins.im), to_steps);
            store(out + first, powers);
            sums += bit_cast<Counts>(smaller(powers, all_words(clipped_steps)));
        }
    const Ints both = bit_cast<Ints>(sums);
    return static_cast<int>(
        sum_of(__builtin_convertvector((both & 0xffff) + (both >> 16 & 0xffff), Floats)));
}

/// Adds `first` plus the number of each bit. The first place is written whether it counts or not,
/// which spares a branch that noise would decide.
inline int note_places(int* places, int found, int first, std::uint32_t bits)
{
    do {
        places[found] = first + __builtin_ctzll(bits | std::uint64_t{1} << Pack::size);
        found += bits != 0 ? 1 : 0;
        bits &= bits - 1;
    } while (bits != 0);
    return found;
}

int slide(std::uint16_t* sums, std::uint16_t* row, const std::uint16_t* in, int count, float scale,
          int ceiling, int threshold, int* places)
{
    int found = 0;
    for (int n = 0; n < count; n += Pack::size) {
        std::uint32_t bits = 0;
#pragma GCC unroll 4
        for (int first = 0; first < Pack::size; first += words) {
            const int at = n + first;
            const Words entry =
                smaller(scaled(load<Words>(in + at), fraction(scale)), all_words(ceiling));
            const Words sum = load<Words>(sums + at) + entry - load<Words>(row + at);
            store(row + at, entry);
            store(sums + at, sum);
            bits |= bits_reaching(sum, all_words(threshold)) << first;
        }
        found = note_places(places, found, n, bits);
    }
    return found;
}

int find_reaching(const std::int16_t* in, int count, int threshold, int* places)
{
    int found = 0;
    for (int n = 0; n < count; n += Pack::size) {
        std::uint32_t bits = 0;
#pragma GCC unroll 4
        for (int first = 0; first < Pack::size; first += words)
            bits |= bits_reaching(load<Words>(in + n + first), all_words(threshold)) << first;
        found = note_places(places, found, n, bits);
    }
    return found;
}

template <int Rows>
void add_so_many(std::int16_t* out, const std::int16_t* const* rows, int count)
{
    for (int next = 0; next < count && count >= words; next += words) {
        const int n = smaller(next, count - words); // the last vector may overlap
        Words sum{};
#pragma GCC unroll 8
        for (int row = 0; row < Rows; ++row)
            sum += load<Words>(rows[row] + n);
        store(out + n, sum);
    }
    for (int n = 0; n < count && count < words; ++n) {
        int sum = 0;
        for (int row = 0; row < Rows; ++row)
            sum += rows[row][n];
        out[n] = static_cast<std::int16_t>(sum);
    }
}

void add_rows(std::int16_t* out, const std::int16_t* const* rows, int row_count, int count)
{
    (row_count == 2   ? add_so_many<2>
     : row_count == 4 ? add_so_many<4>
                      : add_so_many<8>)(out, rows, count);
}

} // namespace
} // namespace gr::chirphop::dsp
