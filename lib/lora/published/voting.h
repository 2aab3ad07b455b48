// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/symbol_metric.h"

namespace gr::chirphop::lora {

/// Ameloot et al. (2022), IV-C, mode of successive detection (MSD): each symbol is read at every
/// point of the lock's optimisation space, and a value's soft value is its number of votes.
class Voting : public SymbolMetric
{
public:
    Voting(Baseband& signal, Coherence coherence, const Lock& lock)
        : SymbolMetric(signal, coherence, lock), voters_(lock.voters)
    {
    }

    std::unique_ptr<SymbolMetric> clone() const override;
    SoftSymbol soft_values(const Estimate& at) override;

private:
    std::vector<std::pair<double, double>> voters_;
};

} // namespace gr::chirphop::lora
