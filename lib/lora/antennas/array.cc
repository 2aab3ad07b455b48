// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/antennas/array.h"

namespace gr::chirphop::lora {

AntennaArray::AntennaArray(std::vector<dsp::History>& samples, const SignalModel& model)
    : samples_(samples)
{
    for (const dsp::History& antenna : samples)
        antennas_.emplace_back(antenna, model);
    for (int index = 0; size() > 1 && index <= size(); ++index)
        formed_.emplace_back(samples, model);
}

void AntennaArray::steer(const std::shared_ptr<const Steering>& steering)
{
    if (!steering)
        return;
    steering_ = steering;
    formed_.back().source.steer(steering->weights);

    const dsp::Whitener whitener(steering->noise);
    const double noise_amplitude =
        std::sqrt(std::max(0.0, steering->noise.power(steering->weights)));
    beam().antennas.clear();
    for (int index = 0; index < size(); ++index) {
        dsp::PerAntenna weights = whitener.row(index);
        for (dsp::Gain& weight : weights)
            weight *= noise_amplitude;
        formed_[index].source.steer(weights);
        if (dsp::energy_of(weights) > 0)
            beam().antennas.push_back(&formed_[index].signal);
    }
}

} // namespace gr::chirphop::lora
