// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/simd/builds.h"

namespace gr::chirphop::dsp {
namespace {

constexpr int lanes = 4;

/// One bit for each of 2 `lanes` values that is at least `least`.
std::uint32_t bits_reaching(const std::uint16_t* values, std::uint16_t least)
{
    using Words = std::uint16_t __attribute__((vector_size(16)));
    Words words;
    std::memcpy(&words, values, sizeof words);
    const Words bits = words >= least ? Words{1, 2, 4, 8, 16, 32, 64, 128} : Words{};
    std::array<std::uint64_t, 2> halves;
    std::memcpy(halves.data(), &bits, sizeof bits);
    // The product's top word is the sum of all four.
    return (halves[0] | halves[1]) * 0x0001000100010001 >> 48;
}

} // namespace
} // namespace gr::chirphop::dsp

#include "dsp/simd/table.h"

const gr::chirphop::dsp::Kernels gr::chirphop::dsp::portable_build = table;
