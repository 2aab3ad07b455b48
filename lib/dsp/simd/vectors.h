// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/simd/builds.h"

namespace gr::chirphop::dsp {
namespace {

// The including file has defined `lanes`, the floats in a vector.

using Floats = float __attribute__((vector_size(lanes * sizeof(float))));
using Ints = std::int32_t __attribute__((vector_size(sizeof(Floats))));
using Doubles = double __attribute__((vector_size(sizeof(Floats))));

/// The samples in a vector, whose real and imaginary parts alternate as they do in memory.
constexpr int pairs = lanes / 2;

template <typename To, typename From>
inline To bit_cast(From from)
{
    static_assert(sizeof(To) == sizeof(From));
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

template <typename Vector = Floats>
inline Vector load(const void* from)
{
    Vector vector;
    std::memcpy(&vector, from, sizeof vector);
    return vector;
}

template <typename Vector>
inline void store(void* to, Vector vector)
{
    std::memcpy(to, &vector, sizeof vector);
}

inline const float* floats(const Sample* samples)
{
    return reinterpret_cast<const float*>(samples);
}
inline float* floats(Sample* samples) { return reinterpret_cast<float*>(samples); }

template <typename Value>
inline Value smaller(Value a, Value b)
{
    return a < b ? a : b;
}
template <typename Value>
inline Value larger(Value a, Value b)
{
    return a > b ? a : b;
}

/// Rounds by pushing the fraction out of the mantissa; unlike rint(), any vector unit can.
template <typename Value>
inline Value nearest_whole(Value x)
{
    return (x + 0x1.8p23F) - 0x1.8p23F;
}

inline Floats all(float value) { return value - Floats{}; }
inline Floats all(Sample value) { return bit_cast<Floats>(bit_cast<double>(value) - Doubles{}); }

using EachLane = std::make_integer_sequence<int, lanes>;

template <int... Lane>
constexpr Ints numbers_of(std::integer_sequence<int, Lane...>)
{
    return Ints{Lane...};
}
constexpr Ints lane_numbers = numbers_of(EachLane{});

/// Lane n of the result is lane Source(n, Argument) of `a` followed by `b`.
template <int (*Source)(int, int), int Argument, int... Lane>
inline Floats shuffle(Floats a, Floats b, std::integer_sequence<int, Lane...>)
{
#ifdef __clang__
    return __builtin_shufflevector(a, b, Source(Lane, Argument)...);
#else
    constexpr Ints sources{Source(Lane, Argument)...};
    return __builtin_shuffle(a, b, sources);
#endif
}

template <int (*Source)(int, int), int Argument>
inline Floats shuffle(Floats a, Floats b)
{
    return shuffle<Source, Argument>(a, b, EachLane{});
}

// Sources for shuffle().
constexpr int partner(int lane, int distance) { return lane ^ distance; }
constexpr int part_twice(int lane, int part) { return lane / 2 * 2 + part; }
constexpr int every_other(int lane, int first) { return 2 * lane + first; }
/// The same within each 128 bits, which takes its first half from `a`. `gathered_pairs` then sorts
/// those.
constexpr int every_other_nearby(int lane, int first)
{
    return lane / 4 * 4 + lane % 2 * 2 + first + lane / 2 % 2 * lanes;
}
constexpr int gathered_pairs(int lane, int /*unused*/)
{
    return lane % pairs / 2 * 4 + lane / pairs * 2 + lane % 2;
}
constexpr int every_other_pair(int lane, int first) { return lane / 2 * 4 + 2 * first + lane % 2; }
constexpr int zipped(int lane, int half) { return half * pairs + lane / 2 + lane % 2 * lanes; }
constexpr int first_blocks(int lane, int width)
{
    return (lane & width) != 0 ? lanes + lane - width : lane;
}
constexpr int second_blocks(int lane, int width)
{
    return (lane & width) != 0 ? lanes + lane : lane + width;
}

/// Adds the lanes that are a multiple of `Last` apart.
template <int Last, int Distance = lanes / 2>
inline Floats folded(Floats values)
{
    if constexpr (Distance < Last)
        return values;
    else
        return folded<Last, Distance / 2>(values + shuffle<partner, Distance>(values, values));
}

inline float sum_of(Floats values) { return folded<1>(values)[0]; }

/// The greatest value, in every lane.
template <int Distance = lanes / 2>
inline Floats greatest_of(Floats values)
{
    if constexpr (Distance == 0)
        return values;
    else
        return greatest_of<Distance / 2>(
            larger(values, shuffle<partner, Distance>(values, values)));
}

inline Floats swapped(Floats samples) { return shuffle<partner, 1>(samples, samples); }

/// swapped(x) times this is j x.
inline Floats j_signs() { return all(Sample(-1, 1)); }

/// The complex products a b, or a b* if `signs` is -j_signs().
inline Floats product(Floats a, Floats b, Floats signs = j_signs())
{
    return a * shuffle<part_twice, 0>(b, b) + swapped(a) * (shuffle<part_twice, 1>(b, b) * signs);
}

/// `lanes` samples, with their parts apart.
struct Split {
    Floats re, im;
};

inline Split load_split(const Sample* from)
{
    const Floats low = load(from);
    const Floats high = load(from + pairs);
    return {shuffle<every_other, 0>(low, high), shuffle<every_other, 1>(low, high)};
}

inline void store_split(Sample* to, const Split& samples)
{
    store(to, shuffle<zipped, 0>(samples.re, samples.im));
    store(to + pairs, shuffle<zipped, 1>(samples.re, samples.im));
}

/// The sums of neighbouring lanes, of `a` followed by `b`. With AVX2, shuffles across the middle of
/// a vector are slow, so it makes only one.
inline Floats pair_sums(Floats a, Floats b)
{
    const Floats sums = shuffle<every_other_nearby, 0>(a, b) + shuffle<every_other_nearby, 1>(a, b);
    return shuffle<gathered_pairs, 0>(sums, sums);
}

/// Of `lanes` samples.
inline Floats powers_at(const Sample* from)
{
    const Floats low = load(from);
    const Floats high = load(from + pairs);
    return pair_sums(low * low, high * high);
}

/// Transposes a square of `pairs` vectors of samples.
template <int Distance = 1>
[[gnu::always_inline]] inline void transpose(Floats* rows)
{
    if constexpr (Distance < pairs) {
#pragma GCC unroll 8
        for (int row = 0; row < pairs; ++row)
            if ((row & Distance) == 0) {
                const Floats upper = rows[row];
                const Floats lower = rows[row + Distance];
                rows[row] = shuffle<first_blocks, 2 * Distance>(upper, lower);
                rows[row + Distance] = shuffle<second_blocks, 2 * Distance>(upper, lower);
            }
        transpose<2 * Distance>(rows);
    }
}

} // namespace
} // namespace gr::chirphop::dsp
