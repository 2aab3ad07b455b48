// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/like_chirps.h"

#include "dsp/noise_floor.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::lora {

Detection detect(Baseband& signal, Estimate at, int count, int direction)
{
    const int chips = signal.model.chips();
    std::vector<float> powers(chips);
    std::vector<float> sums(chips);
    double noise = 0;
    for (int index = 0; index < count; ++index, at.anchor += signal.model.samples()) {
        const dsp::Buffer& bins = signal.correlator.correlate(at, direction);
        noise += dsp::measure_bins(powers.data(), bins.data(), chips, 0).floor;
        std::transform(sums.begin(), sums.end(), powers.begin(), sums.begin(), std::plus<>());
        at.sto += at.sfo;
    }
    const int value = strongest(sums.data(), chips);
    return {dsp::wrap_signed(value, chips), sums[value] / static_cast<double>(count),
            noise / count};
}

Estimate symbols_later(Estimate estimate, int symbols, const SignalModel& model)
{
    estimate.anchor += symbols * model.samples();
    estimate.sto += symbols * estimate.sfo;
    return estimate;
}

} // namespace gr::chirphop::lora
