// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/simd/builds.h"

#ifdef __x86_64__
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,fma"))),    \
                             apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx512f,avx512bw,avx512dq,avx512vl,fma")
#endif

namespace gr::chirphop::dsp {
namespace {

constexpr int lanes = 16;

using Words = std::int16_t __attribute__((vector_size(4 * lanes)));

/// a b / 2^15, rounded.
inline Words scaled(Words a, Words b) { return Words(_mm512_mulhrs_epi16(__m512i(a), __m512i(b))); }

/// One bit for each value that is at least `least`.
inline std::uint32_t bits_reaching(Words values, Words least)
{
    return _mm512_cmpge_epi16_mask(__m512i(values), __m512i(least));
}

} // namespace
} // namespace gr::chirphop::dsp

#include "dsp/simd/table.h"

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

const gr::chirphop::dsp::Kernels gr::chirphop::dsp::avx512_build = table;
#endif
