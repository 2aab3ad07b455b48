// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/demodulator.h"

#include "lora/coding/coding.h"
#include "lora/demod/lag_fit.h"
#include "lora/demod/preamble_start.h"
#include "lora/demod/rake_metric.h"
#include "lora/published/phase_alignment.h"
#include "lora/published/voting.h"

namespace gr::chirphop::lora {
namespace {

/// A preamble chirp counts within so many noise amplitudes of the median. Fewer resists collisions.
constexpr double magnitude_noise_margin = 1.5;
/// Below this SNR the lag is left out: what it would explain lies 12 dB and more under the noise.
constexpr double min_snr_for_lag = 1;

Coherence coherence_of(Demodulation demodulation)
{
    if (demodulation == Demodulation::coherent)
        return Coherence::frame;
    return demodulation == Demodulation::noncoherent ? Coherence::symbol : Coherence::piece;
}

bool is_fading(Demodulation demodulation, Propagation propagation)
{
    return propagation == Propagation::multipath && demodulation != Demodulation::coherent;
}

Tracker tracker_for(const SignalModel& model, const Lock& lock, Demodulation demodulation,
                    Propagation propagation)
{
    const Coherence coherence = coherence_of(demodulation);
    if (lock.fixed)
        return Tracker::frozen(model, coherence);
    return {is_fading(demodulation, propagation) ? Fading::model_for(model) : model, coherence};
}

std::unique_ptr<SymbolMetric> metric_for(Baseband& signal, const Lock& lock, const Format& format,
                                         const DemodulatorConfig& config, Propagation propagation)
{
    const Coherence coherence = coherence_of(config.demodulation);
    if (!lock.voters.empty())
        return std::make_unique<Voting>(signal, coherence, lock);
    if (coherence == Coherence::piece)
        return std::make_unique<PhaseAlignment>(signal, lock, config);
    if (propagation == Propagation::multipath)
        return std::make_unique<RakeMetric>(signal, coherence, lock, format.uses_ldro());
    return std::make_unique<SymbolMetric>(signal, coherence, lock);
}

/// The mean is the better estimate in noise, but a collision may have spoilt a few of the chirps.
double amplitude_of(const Track& track, Coherence coherence, double noise)
{
    std::vector<double> magnitudes;
    for (const TrackedChirp& tracked : track)
        if (tracked.chirp.length == tracked.chirp.chips)
            magnitudes.push_back(coherence == Coherence::frame
                                     ? sum_of(tracked.segments).real()
                                     : magnitude_of(tracked.segments, coherence));
    const double typical = dsp::median(magnitudes);
    const double margin = magnitude_noise_margin * std::sqrt(noise);
    double sum = 0;
    for (const double magnitude : magnitudes)
        sum += std::clamp(magnitude, typical - margin, typical + margin);
    return std::max(sum / static_cast<double>(magnitudes.size()), std::sqrt(noise));
}

} // namespace

Demodulator::Demodulator(Baseband& signal, const Lock& lock, const Format& format,
                         const DemodulatorConfig& config, Propagation propagation)
    : signal_(&signal), propagation_(propagation),
      tracker_(tracker_for(signal.model, lock, config.demodulation, propagation)),
      metric_(metric_for(signal, lock, format, config, propagation)), preamble_(lock.preamble),
      first_block_stride_(first_block(format).stride())
{
    if (is_fading(config.demodulation, propagation))
        fading_.emplace();
    fit_preamble(lock, format);
    if (is_tracking())
        metric_->expect(amplitude_of(track_, coherence(), lock.noise), lock.noise);
    metric_->train(track_);
}

void Demodulator::fit_preamble(const Lock& lock, const Format& format)
{
    std::vector<Chirp> chirps(preamble_ + sync_.size(), {format.chips()});
    Estimate estimate = tracker_.move(lock.estimate, -static_cast<double>(chirps.size()));
    for (const Chirp& chirp : sfd_chirps(format))
        chirps.push_back(chirp);
    for (const Chirp& chirp : chirps) {
        track_.push_back({chirp, estimate, 1, lock.amplitude, lock.noise, {}});
        estimate = tracker_.advance(estimate, chirp);
    }

    TrackedChirp* sync_word = &track_[preamble_];
    sync_word[0].probability = sync_word[1].probability = 0;
    smooth(signal_->samples);
    for (std::size_t index = 0; index < sync_.size(); ++index) {
        sync_[index] = metric_->soft_values(sync_word[index].estimate);
        const Decision decision = decide(sync_[index], sync_stride);
        sync_word[index].chirp.value = decision.value;
        sync_word[index].probability = decision.probability;
    }
    smooth(signal_->samples);
}

void Demodulator::smooth(const dsp::SampleSource& samples)
{
    if (fading_)
        fading_->weigh(track_, samples, tracker_);
    tracker_.smooth(track_, samples);
}

Estimate Demodulator::next_estimate() const
{
    return tracker_.advance(track_.back().estimate, track_.back().chirp);
}

void Demodulator::extend(int symbols, const SoftSymbols& prior)
{
    dsp::Buffer scratch;
    while (static_cast<int>(soft_.size()) < symbols) {
        const Estimate predicted = next_estimate();
        const int stride = soft_.size() < first_block_symbols ? first_block_stride_ : 1;
        const std::size_t index = soft_.size();
        soft_.push_back(metric_->soft_values(predicted));
        const Decision decision = index < prior.size()
                                      ? decide(dsp::sum_of(soft_[index], prior[index]), stride)
                                      : metric_->decision(soft_[index], stride);
        const Chirp chirp{signal_->model.chips(), decision.value};
        TrackedChirp& tracked = track_.emplace_back(
            TrackedChirp{chirp, predicted, decision.probability, 0, track_.back().noise,
                         measure_segments(signal_->samples, chirp, predicted, scratch)});
        metric_->learn(tracked);
        if (fading_)
            Fading::update(tracked, tracker_);
        else
            tracked.estimate = tracker_.update(predicted, tracked);
    }
}

void Demodulator::refit(const std::vector<Decision>& symbols)
{
    const std::size_t first = track_.size() - soft_.size();
    track_.resize(first + symbols.size(), track_.back());
    soft_.resize(symbols.size());
    for (std::size_t index = 0; index < symbols.size(); ++index) {
        track_[first + index].chirp.value = symbols[index].value;
        track_[first + index].probability = symbols[index].probability;
    }
    smooth(signal_->samples);
}

void Demodulator::demodulate_again()
{
    metric_->train(track_);
    const std::size_t first = track_.size() - soft_.size();
    for (std::size_t index = 0; index < soft_.size(); ++index) {
        soft_[index] = metric_->soft_values(track_[first + index].estimate);
        metric_->follow_amplitude(track_[first + index]);
    }
}

void Demodulator::find_preamble_start()
{
    const double amplitude =
        fading_ ? fading_->faded_amplitude(track_.front().noise) : sfd().amplitude;
    const int known = std::min(preamble_, min_preamble - 1);
    track_.erase(track_.begin(), track_.begin() + preamble_ - known);
    const Track earlier = chirps_before(track_.front(), amplitude, tracker_, signal_->samples);
    track_.insert(track_.begin(), earlier.begin(), earlier.end());
    preamble_ = known + static_cast<int>(earlier.size());
}

void Demodulator::measure_lag()
{
    std::vector<double> snrs;
    for (const TrackedChirp& tracked : track_)
        snrs.push_back(dsp::squared(tracked.amplitude) / (tracked.noise * tracked.chirp.chips));
    if (!(dsp::median(std::move(snrs)) > min_snr_for_lag) || coherence() == Coherence::piece)
        return;
    const double rough = fit_lag(track_, signal_->samples);
    if (rough == 0)
        return;
    smooth(Straightened(signal_->samples, lag_on(track_, rough)));
    lag_ = fit_lag(track_, signal_->samples, rough);
}

double Demodulator::end_of(int symbols) const
{
    return tracker_.move(next_estimate(), symbols - static_cast<double>(soft_.size())).start();
}

} // namespace gr::chirphop::lora
