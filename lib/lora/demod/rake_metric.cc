// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/rake_metric.h"

namespace gr::chirphop::lora {
namespace {

/// Where LDRO is expected, the rake follows such a value unless another leads by this many nats.
/// More slips less often by a bin, and loses more fading frames that are sent without LDRO.
constexpr float ldro_preference = 20;

} // namespace

std::unique_ptr<SymbolMetric> RakeMetric::clone() const
{
    return std::make_unique<RakeMetric>(*this);
}

Rake::Pilot RakeMetric::pilot_of(const TrackedChirp& tracked, const AntennaBins& bins) const
{
    Rake::Pilot pilot{time_of(tracked.estimate), {}, tracked.probability};
    for (const dsp::Buffer* own : bins)
        pilot.responses.emplace_back(*own, tracked.chirp, tracked.noise);
    return pilot;
}

void RakeMetric::train(const Track& track)
{
    std::vector<Rake::Pilot> pilots;
    for (const TrackedChirp& tracked : track)
        if (tracked.chirp.length == tracked.chirp.chips)
            pilots.push_back(pilot_of(
                tracked, signal().correlate_antennas(tracked.estimate, tracked.chirp.direction)));
    rake_.emplace(signal().model.chips(), pilots);
}

SoftSymbol RakeMetric::soft_values(const Estimate& at)
{
    if (!rake_)
        return SymbolMetric::soft_values(at);
    bins_ = signal().correlate_antennas(at);
    return rake_->soft_values(bins_, time_of(at));
}

Decision RakeMetric::decision(const SoftSymbol& soft, int stride) const
{
    const Decision fine = decide(soft, stride);
    if (!expects_ldro_)
        return fine;
    const Decision coarse = decide(soft, ldro_stride);
    return soft[coarse.value] > soft[fine.value] - ldro_preference ? coarse : fine;
}

void RakeMetric::learn(TrackedChirp& tracked)
{
    const Rake::Pilot pilot = pilot_of(tracked, bins_);
    if (rake_)
        rake_->add(pilot);
    tracked.amplitude = likelihood().amplitude();
    tracked.noise = pilot.noise();
}

} // namespace gr::chirphop::lora
