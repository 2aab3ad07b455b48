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

/// One bit for each of 2 `lanes` values that is at least `least`.
std::uint32_t bits_reaching(const std::uint16_t* values, std::uint16_t least)
{
    return _mm512_cmpge_epu16_mask(_mm512_loadu_si512(values),
                                   _mm512_set1_epi16(static_cast<short>(least)));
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
