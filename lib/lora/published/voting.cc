// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/voting.h"

namespace gr::chirphop::lora {

std::unique_ptr<SymbolMetric> Voting::clone() const { return std::make_unique<Voting>(*this); }

SoftSymbol Voting::soft_values(const Estimate& at)
{
    const int chips = signal().model.chips();
    SoftSymbol soft(chips, least_soft_value);
    const float vote =
        (greatest_soft_value - least_soft_value) / static_cast<float>(voters_.size());
    std::vector<float> powers(chips);
    for (const auto& [sto, cfo] : voters_) {
        Estimate point = at;
        point.sto += sto;
        point.cfo += cfo;
        const dsp::Buffer& bins = signal().correlator.correlate(point);
        std::transform(bins.begin(), bins.end(), powers.begin(), dsp::power_of);
        soft[strongest(powers.data(), chips)] += vote;
    }
    return soft;
}

} // namespace gr::chirphop::lora
