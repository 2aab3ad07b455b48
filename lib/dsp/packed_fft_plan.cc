// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/packed_fft_plan.h"

#include <map>
#include <mutex>

namespace gr::chirphop::dsp {

const PackedFftPlan& PackedFftPlan::of(int size)
{
    static std::mutex mutex;
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static auto& plans = *new std::map<int, PackedFftPlan>;
    const std::lock_guard lock(mutex);
    return plans.try_emplace(size, size).first->second;
}

PackedFftPlan::PackedFftPlan(int size) : size(size)
{
    std::array<Sample, Pack::size> roots;
    std::array<Sample, Pack::size> values;
    for (int stride = 1; stride < size / 4; stride *= 4, ++halvings)
        for (int first = 0; first < size / 4; first += std::max(stride, Pack::size))
            for (int k = 1; k < 4; ++k) {
                kernels().sweep(roots.data(), Pack::size,
                                Sweep{0, -1.0 * k * stride / size}.from(1.0 * first / stride));
                for (int lane = 0; lane < Pack::size; ++lane)
                    values[lane] = 0.5F * roots[lane / stride];
                twiddles.push_back(as_factors(values.data()));
            }
}

Pack as_factors(const Sample* values)
{
    // Just below 1, so that a rounding error does not overflow.
    constexpr float one = 32760;
    Pack pack;
    for (int lane = 0; lane < Pack::size; ++lane) {
        pack.re[lane] = static_cast<std::int16_t>(one * values[lane].real());
        pack.im[lane] = static_cast<std::int16_t>(one * values[lane].imag());
    }
    return pack;
}

} // namespace gr::chirphop::dsp
