// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/rake.h"
#include "lora/demod/symbol_metric.h"

namespace gr::chirphop::lora {

/// Soft values from a Rake, once that has been trained on the preamble.
class RakeMetric : public SymbolMetric
{
public:
    RakeMetric(Baseband& signal, Coherence coherence, const Lock& lock, bool expects_ldro)
        : SymbolMetric(signal, coherence, lock), expects_ldro_(expects_ldro)
    {
    }

    std::unique_ptr<SymbolMetric> clone() const override;
    void train(const Track& track) override;
    SoftSymbol soft_values(const Estimate& at) override;
    Decision decision(const SoftSymbol& soft, int stride) const override;
    void learn(TrackedChirp& tracked) override;
    bool has_echoes() const override { return rake_ && rake_->has_echoes(); }

private:
    double time_of(const Estimate& at) const { return at.anchor / signal().model.samples(); }
    Rake::Pilot pilot_of(const TrackedChirp& tracked, const AntennaBins& bins) const;

    bool expects_ldro_;
    std::optional<Rake> rake_;
    AntennaBins bins_; ///< of the last symbol
};

} // namespace gr::chirphop::lora
