// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/fft_plan.h"

#include "dsp/maths.h"

namespace gr::chirphop::dsp {
namespace {

/// Radix 8 costs least for each factor of two. A 16 saves a pass of radix 2, and is left for the
/// last pass, where no twiddle factors compete for its registers.
int next_radix(int length)
{
    if (length == 16)
        return 16;
    for (const int radix : {5, 3, 8, 4, 2})
        if (length % radix == 0)
            return radix;
    return 0;
}

Sample root_of_unity(int power, int order)
{
    return Sample(std::polar(1.0, two_pi * power / order));
}

} // namespace

bool FftPlan::suits(int size)
{
    if (size < first_radix * first_radix || size % first_radix != 0)
        return false;
    while (next_radix(size) != 0)
        size /= next_radix(size);
    return size == 1;
}

FftPlan::FftPlan(int size, Fft::Direction direction)
    : size(size), sign(direction == Fft::Direction::forward ? -1 : 1),
      first_twiddles((first_radix - 1) * twiddle_row())
{
    for (int k = 1; k < first_radix; ++k)
        for (int p = 0; p < size / first_radix; ++p)
            first_twiddles[(k - 1) * twiddle_row() + p] = root_of_unity(sign * p * k, size);
    for (int stride = first_radix; stride < size; stride *= passes.back().radix) {
        const int length = size / stride;
        const int radix = next_radix(length);
        Pass& pass = passes.emplace_back(Pass{radix, stride, length / radix, {}});
        for (int p = 0; p < pass.butterflies; ++p)
            for (int k = 1; k < radix; ++k) {
                const Sample root = root_of_unity(sign * p * k, length);
                pass.twiddles.push_back({root.real(), {-root.imag(), root.imag()}});
            }
    }
}

} // namespace gr::chirphop::dsp
