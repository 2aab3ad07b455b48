// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/matched_filters.h"

#include "dsp/maths.h"
#include "fsk/gfsk.h"

namespace gr::chirphop::fsk {
namespace {

/// The filters' timing is at least this fine.
constexpr int timings_a_bit = 80;

} // namespace

MatchedFilters::MatchedFilters(const Keying& keying, int oversampling)
    : oversampling_(oversampling), fractions_(dsp::ceil_div(timings_a_bit, oversampling)),
      taps_(static_cast<std::size_t>(fractions_) * oversampling)
{
    for (int branch = 0; branch < branches; ++branch) {
        const Symbols symbols{symbol_of(branch >> 2), symbol_of(branch >> 1), symbol_of(branch)};
        const GfskPhase phase(symbols, keying.index, keying.bt);
        for (int fraction = 0; fraction < fractions_; ++fraction)
            for (int n = 0; n < oversampling; ++n) {
                const double time = 1 + (n + (fraction + 0.5) / fractions_) / oversampling;
                const Sample value = dsp::phasor(keying.index / 2 * symbols[0] - phase.at(time));
                Tap& tap = taps_[fraction * oversampling + n];
                tap.real[branch] = value.real();
                tap.imag[branch] = value.imag();
            }
    }
}

std::array<Sample, branches> MatchedFilters::match(const Samples& samples, double time) const
{
    const double first = std::ceil(time);
    const int fraction = std::min(static_cast<int>((first - time) * fractions_), fractions_ - 1);
    const Sample* bit = &samples[static_cast<std::size_t>(first)];
    const Tap* taps = &taps_[static_cast<std::size_t>(fraction) * oversampling_];
    Tap sum{};
    for (int n = 0; n < oversampling_; ++n) {
        const float real = bit[n].real();
        const float imag = bit[n].imag();
#pragma omp simd
        for (int branch = 0; branch < branches; ++branch) {
            sum.real[branch] += real * taps[n].real[branch] - imag * taps[n].imag[branch];
            sum.imag[branch] += real * taps[n].imag[branch] + imag * taps[n].real[branch];
        }
    }
    std::array<Sample, branches> outputs;
    for (int branch = 0; branch < branches; ++branch)
        outputs[branch] = {sum.real[branch], sum.imag[branch]};
    return outputs;
}

} // namespace gr::chirphop::fsk
