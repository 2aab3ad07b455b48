// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/simd/builds.h"

#ifdef __x86_64__
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma")
#endif

namespace gr::chirphop::dsp {
namespace {

constexpr int lanes = 8;

using Words = std::int16_t __attribute__((vector_size(4 * lanes)));

/// a b / 2^15, rounded.
inline Words scaled(Words a, Words b) { return Words(_mm256_mulhrs_epi16(__m256i(a), __m256i(b))); }

/// One bit for each value that is at least `least`.
inline std::uint32_t bits_reaching(Words values, Words least)
{
    const auto reached = __m256i(values >= least);
    return _mm_movemask_epi8(
        _mm_packs_epi16(_mm256_castsi256_si128(reached), _mm256_extracti128_si256(reached, 1)));
}

} // namespace
} // namespace gr::chirphop::dsp

#include "dsp/simd/table.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const gr::chirphop::dsp::Kernels gr::chirphop::dsp::avx2_build = table;
#endif
