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

/// One bit for each of 2 `lanes` values that is at least `least`.
std::uint32_t bits_reaching(const std::uint16_t* values, std::uint16_t least)
{
    const __m256i words = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(values));
    const __m256i shortfall =
        _mm256_subs_epu16(_mm256_set1_epi16(static_cast<short>(least)), words);
    const __m256i reached = _mm256_cmpeq_epi16(shortfall, _mm256_setzero_si256());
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
