// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/simd/builds.h"

#if defined(__ARM_NEON)
#include <arm_neon.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace gr::chirphop::dsp {
namespace {

constexpr int lanes = 4;

using Words = std::int16_t __attribute__((vector_size(4 * lanes)));

/// a b / 2^15, rounded.
inline Words scaled(Words a, Words b)
{
#if defined(__ARM_NEON)
    return vqrdmulhq_s16(a, b);
#elif defined(__SSE2__)
    // SSE2 has only the product's top 16 bits, so the last bit is a guess.
    const auto high = Words(_mm_mulhi_epi16(__m128i(a), __m128i(b)));
    return high + high + 1;
#else
    Words product;
    for (int lane = 0; lane < 2 * lanes; ++lane)
        product[lane] = static_cast<std::int16_t>((a[lane] * b[lane] + (1 << 14)) >> 15);
    return product;
#endif
}

/// One bit for each value that is at least `least`.
inline std::uint32_t bits_reaching(Words values, Words least)
{
    const Words bits = (values >= least) & Words{1, 2, 4, 8, 16, 32, 64, 128};
    std::array<std::uint64_t, 2> halves;
    std::memcpy(halves.data(), &bits, sizeof bits);
    // The product's top word is the sum of all four.
    return (halves[0] | halves[1]) * 0x0001000100010001 >> 48;
}

} // namespace
} // namespace gr::chirphop::dsp

#include "dsp/simd/table.h"

const gr::chirphop::dsp::Kernels gr::chirphop::dsp::portable_build = table;
