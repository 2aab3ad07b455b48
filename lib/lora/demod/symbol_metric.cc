// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/symbol_metric.h"

namespace gr::chirphop::lora {

SymbolMetric::SymbolMetric(Baseband& signal, Coherence coherence, const Lock& lock)
    : signal_(&signal), coherence_(coherence), likelihood_(coherence, lock.amplitude, lock.noise)
{
}

std::unique_ptr<SymbolMetric> SymbolMetric::clone() const
{
    return std::make_unique<SymbolMetric>(*this);
}

SoftSymbol SymbolMetric::soft_values(const Estimate& at)
{
    return likelihood_.soft_values(signal_->correlator.correlate(at), at.phase_variance());
}

Decision SymbolMetric::decision(const SoftSymbol& soft, int stride) const
{
    return decide(soft, stride);
}

void SymbolMetric::learn(TrackedChirp& tracked)
{
    tracked.amplitude = likelihood_.amplitude();
    tracked.noise = likelihood_.disturbance();
    follow_amplitude(tracked);
}

void SymbolMetric::follow_amplitude(const TrackedChirp& tracked)
{
    likelihood_.learn_amplitude(magnitude_of(tracked.segments, coherence_), tracked.probability);
}

} // namespace gr::chirphop::lora
