// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/demodulator.h"

#include "lora/coding/coding.h"

namespace gr::chirphop::lora {
namespace {

/// The sync word's symbols are multiples of this.
constexpr int sync_stride = 8;
/// A preamble chirp counts within so many noise amplitudes of the median. Fewer resists collisions.
constexpr double magnitude_noise_margin = 1.5;
/// The amplitude stays above this share of the lock's, even if the track fits the preamble badly.
constexpr double min_amplitude_share = 0.7;

/// Paths and Doppler spread move a chirp's apparent time and frequency as noise of this multiple of
/// the power outside its bin would. More holds the track steadier, and follows a drift later.
constexpr double spread_weight = 3;
/// That power is taken as at least this share of the mean.
constexpr double min_spread_share = 0.01;
/// A fading chirp counts in the tracker with at most this multiple of the median amplitude.
constexpr double max_amplitude_over_median = 2;
/// With LDRO every symbol is a multiple of this.
constexpr int ldro_stride = 4;
/// Where LDRO is expected, the rake follows such a value unless another leads by this many nats.
/// More slips less often by a bin, and loses more fading frames that are sent without LDRO.
constexpr float ldro_preference = 20;

/// An oscillator that wanders cannot be told from fading, so the rake takes it as steadier, by
/// these shares of the model's drift and SFO. Smaller ones slip less often, and learn a real drift
/// later.
SignalModel model_for(SignalModel model, Propagation propagation, Coherence coherence)
{
    constexpr double drift_share = 0.2;
    constexpr double sfo_share = 0.25;
    if (propagation == Propagation::direct || coherence == Coherence::frame)
        return model;
    model.warm_up_s.reset();
    model.max_drift_hz_s *= drift_share;
    model.sfo_sigma *= model.carrier_hz != 0 ? sfo_share : 1;
    return model;
}

Coherence coherence_of(Demodulation demodulation)
{
    if (demodulation == Demodulation::coherent)
        return Coherence::frame;
    return demodulation == Demodulation::noncoherent ? Coherence::symbol : Coherence::piece;
}

/// The soft value of a sync nibble, in Semtech's signed form or in other transmitters' unsigned
/// one.
float nibble_value(const SoftSymbol& symbol, int nibble)
{
    const auto chips = static_cast<int>(symbol.size());
    return std::max(symbol[sync_shift(nibble, chips)], symbol[sync_stride * nibble % chips]);
}

} // namespace

Demodulator::Demodulator(Baseband& signal, const Lock& lock, const Format& format,
                         const DemodulatorConfig& config, Propagation propagation)
    : signal_(&signal), config_(config), coherence_(coherence_of(config.demodulation)),
      fixed_(lock.fixed),
      fades_(propagation == Propagation::multipath && coherence_ != Coherence::frame),
      expects_ldro_(format.uses_ldro()), voters_(lock.voters),
      tracker_(model_for(signal.model, propagation, coherence_), coherence_),
      likelihood_(coherence_, lock.amplitude, lock.noise), preamble_(lock.preamble),
      data_stride_(first_block(format).stride())
{
    fit_preamble(lock, format);
    if (propagation == Propagation::multipath)
        train_rake();
}

void Demodulator::fit_preamble(const Lock& lock, const Format& format)
{
    std::vector<Chirp> chirps(preamble_ + sync_.size(), {format.chips()});
    Estimate estimate =
        tracker_.move(fades_ ? lock.in_fading.value_or(lock.estimate) : lock.estimate,
                      -static_cast<double>(chirps.size()));
    for (const Chirp& chirp : sfd_chirps(format))
        chirps.push_back(chirp);
    for (const Chirp& chirp : chirps) {
        track_.push_back({chirp, estimate, 1, lock.amplitude, lock.noise, {}});
        estimate = tracker_.advance(estimate, chirp);
    }

    TrackedChirp* sync_chirps = &track_[preamble_];
    if (!fixed_) {
        sync_chirps[0].probability = sync_chirps[1].probability = 0;
        smooth();
    }
    for (std::size_t index = 0; index < sync_.size(); ++index) {
        sync_[index] = soft_values(sync_chirps[index].estimate);
        const Decision decision = decide(sync_[index], sync_stride);
        sync_chirps[index].chirp.value = decision.value;
        sync_chirps[index].probability = decision.probability;
    }
    if (fixed_)
        return;
    smooth();

    // The mean is the better estimate in noise; a collision may have spoilt a few of the chirps.
    std::vector<double> magnitudes;
    for (const TrackedChirp& tracked : track_)
        if (tracked.chirp.length == tracked.chirp.chips)
            magnitudes.push_back(coherence_ == Coherence::frame
                                     ? sum_of(tracked.segments).real()
                                     : magnitude_of(tracked.segments, coherence_));
    const double typical = dsp::median(magnitudes);
    const double margin = magnitude_noise_margin * std::sqrt(lock.noise);
    double sum = 0;
    for (const double magnitude : magnitudes)
        sum += std::clamp(magnitude, typical - margin, typical + margin);
    const double amplitude = sum / static_cast<double>(magnitudes.size());
    likelihood_ = {coherence_, std::max(amplitude, min_amplitude_share * lock.amplitude),
                   lock.noise};
}

void Demodulator::smooth()
{
    if (fades_)
        allow_for_fading();
    tracker_.smooth(track_, signal_->samples);
}

/// Gives each chirp its own amplitude, and tells the tracker how far the chirps are spread.
void Demodulator::allow_for_fading()
{
    std::vector<double> amplitudes;
    std::vector<double> spreads;
    for (TrackedChirp& tracked : track_) {
        tracked.segments =
            measure_segments(signal_->samples, tracked.chirp, tracked.estimate, scratch_);
        const double share = static_cast<double>(tracked.chirp.length) / tracked.chirp.chips;
        tracked.amplitude = magnitude_of(tracked.segments, coherence_) / share;
        if (tracked.probability > 0 && tracked.chirp.length == tracked.chirp.chips) {
            amplitudes.push_back(tracked.amplitude);
            spreads.push_back(spread_of(tracked.segments, tracked.noise));
        }
    }
    const double typical = dsp::median(amplitudes);
    max_amplitude_ = max_amplitude_over_median * typical;
    for (TrackedChirp& tracked : track_)
        tracked.amplitude = std::min(tracked.amplitude, max_amplitude_);
    tracker_.allow_for(spread_weight *
                       std::max(dsp::median(spreads), min_spread_share * dsp::squared(typical)));
}

Rake::Pilot Demodulator::pilot_of(const TrackedChirp& tracked, const AntennaBins& bins) const
{
    Rake::Pilot pilot{time_of(tracked.estimate), {}, tracked.probability};
    for (const dsp::Buffer* own : bins)
        pilot.responses.emplace_back(*own, tracked.chirp, tracked.noise);
    return pilot;
}

void Demodulator::train_rake()
{
    std::vector<Rake::Pilot> pilots;
    for (const TrackedChirp& tracked : track_)
        if (tracked.chirp.length == tracked.chirp.chips)
            pilots.push_back(pilot_of(
                tracked, signal_->correlate_antennas(tracked.estimate, tracked.chirp.direction)));
    rake_.emplace(signal_->model.chips(), pilots);
}

SoftSymbol Demodulator::soft_values(const Estimate& at)
{
    if (!voters_.empty())
        return voted_values(at);
    Correlator& correlator = signal_->correlator;
    if (rake_)
        return rake_->soft_values(signal_->correlate_antennas(at), time_of(at));
    const bool fine_phase = config_.demodulation == Demodulation::fpa;
    return likelihood_.soft_values(
        coherence_ == Coherence::piece
            ? correlator.correlate_pieces(at, fine_phase, config_.zero_padding)
            : correlator.correlate(at),
        fixed_ ? 0 : at.phase_variance());
}

/// Ameloot et al. (2022), IV-C: the value that most points of the optimisation space read.
SoftSymbol Demodulator::voted_values(const Estimate& at)
{
    const int chips = signal_->model.chips();
    SoftSymbol soft(chips, least_soft_value);
    const float vote =
        (greatest_soft_value - least_soft_value) / static_cast<float>(voters_.size());
    std::vector<float> powers(chips);
    for (const auto& [sto, cfo] : voters_) {
        Estimate point = at;
        point.sto += sto;
        point.cfo += cfo;
        const dsp::Buffer& bins = signal_->correlator.correlate(point);
        std::transform(bins.begin(), bins.end(), powers.begin(), dsp::power_of);
        soft[strongest(powers.data(), chips)] += vote;
    }
    return soft;
}

/// Measures a chirp, and returns its estimate improved by it.
Estimate Demodulator::measure(TrackedChirp& tracked)
{
    tracked.segments =
        measure_segments(signal_->samples, tracked.chirp, tracked.estimate, scratch_);
    return fixed_ ? tracked.estimate : tracker_.update(tracked.estimate, tracked);
}

void Demodulator::extend(int symbols)
{
    while (static_cast<int>(soft_.size()) < symbols) {
        const Estimate predicted = tracker_.advance(track_.back().estimate, track_.back().chirp);
        if (rake_)
            extend_with_rake(predicted);
        else
            extend_directly(predicted);
    }
}

int Demodulator::next_stride() const
{
    return soft_.size() < first_block_symbols ? data_stride_ : 1;
}

void Demodulator::extend_directly(const Estimate& predicted)
{
    const int stride = next_stride();
    const Decision decision = decide(soft_.emplace_back(soft_values(predicted)), stride);
    TrackedChirp& tracked =
        track_.emplace_back(TrackedChirp{{signal_->model.chips(), decision.value},
                                         predicted,
                                         decision.probability,
                                         likelihood_.amplitude(),
                                         likelihood_.disturbance(),
                                         {}});
    tracked.estimate = measure(tracked);
    likelihood_.learn_amplitude(magnitude_of(tracked.segments, coherence_), tracked.probability);
}

void Demodulator::extend_with_rake(const Estimate& predicted)
{
    const int stride = next_stride();
    const AntennaBins bins = signal_->correlate_antennas(predicted);
    const SoftSymbol& soft = soft_.emplace_back(rake_->soft_values(bins, time_of(predicted)));
    Decision decision = decide(soft, stride);
    if (expects_ldro_)
        if (const Decision coarse = decide(soft, ldro_stride);
            soft[coarse.value] > soft[decision.value] - ldro_preference)
            decision = coarse;

    TrackedChirp tracked{{signal_->model.chips(), decision.value},
                         predicted,
                         decision.probability,
                         likelihood_.amplitude(),
                         track_.back().noise,
                         {}};
    const Rake::Pilot pilot = pilot_of(tracked, bins);
    rake_->add(pilot);
    tracked.noise = pilot.noise();
    tracked.segments = measure_segments(signal_->samples, tracked.chirp, predicted, scratch_);
    if (fades_)
        tracked.amplitude = std::min(magnitude_of(tracked.segments, coherence_), max_amplitude_);
    tracked.estimate = tracker_.update(predicted, tracked);
    // The rake follows the phase, so an update of the CFO must leave it as it is at mid-symbol.
    if (fades_)
        tracked.estimate.phase = predicted.phase + (predicted.cfo - tracked.estimate.cfo) / 2;
    track_.push_back(tracked);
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
    if (!fixed_)
        return smooth();
    for (TrackedChirp& tracked : track_)
        measure(tracked);
}

void Demodulator::demodulate_again()
{
    if (rake_)
        train_rake();
    const std::size_t first = track_.size() - soft_.size();
    for (std::size_t index = 0; index < soft_.size(); ++index) {
        const TrackedChirp& tracked = track_[first + index];
        soft_[index] = soft_values(tracked.estimate);
        likelihood_.learn_amplitude(magnitude_of(tracked.segments, coherence_),
                                    tracked.probability);
    }
}

void Demodulator::tie_phases()
{
    // The chirps must keep this share of their magnitudes in the continuous phase. Lower ties more
    // frames that other frames have hit, and more that do fade.
    constexpr double min_coherent_share = 0.96;
    if (!fades_)
        return;
    Track tied = track_;
    double turns = 0;
    double magnitudes = 0;
    for (TrackedChirp& tracked : tied) {
        const Sample sum = sum_of(tracked.segments);
        turns += std::remainder(dsp::turns_of(sum) - turns, 1);
        tracked.estimate.phase += turns;
        magnitudes += dsp::magnitude_of(sum);
        tracked.amplitude = max_amplitude_ / max_amplitude_over_median;
    }
    const Tracker tracker(signal_->model, Coherence::frame);
    tracker.smooth(tied, signal_->samples);
    double in_phase = 0;
    for (const TrackedChirp& tracked : tied)
        in_phase += sum_of(tracked.segments).real();
    if (in_phase > min_coherent_share * magnitudes) {
        track_ = std::move(tied);
        tracker_ = tracker;
        coherence_ = Coherence::frame;
        fades_ = false;
    }
}

void Demodulator::find_preamble_start()
{
    // Each earlier chirp y adds the LLR ln I0(2 A |y| / noise) - A^2 / noise, within these limits,
    // and the preamble starts where the sum is largest.
    constexpr double min_chirp_llr = -8;
    constexpr double max_chirp_llr = 4;
    // The search ends this far below the largest sum, so one lost chirp does not end it, and two
    // do.
    constexpr double stop_llr = -12;
    // No chirp counts for more than this SNR, so that a slightly weaker one is still accepted.
    constexpr double max_snr = 20;
    // A fading chirp is expected to have only this share of the largest amplitude, but this SNR.
    constexpr double faded_share = 0.2;
    constexpr double min_faded_snr = 10;
    const double amplitude = fades_ ? std::max(faded_share * max_amplitude_,
                                               std::sqrt(min_faded_snr * track_.front().noise))
                                    : sfd().amplitude;
    const int known = std::min(preamble_, min_preamble - 1);
    track_.erase(track_.begin(), track_.begin() + preamble_ - known);

    Track earlier;
    std::size_t count = 0;
    double llr = 0; // since the best start so far
    TrackedChirp tracked = track_.front();
    const double noise = std::max(tracked.noise, dsp::squared(amplitude) / max_snr);
    while (llr > stop_llr && known + earlier.size() < max_preamble) {
        tracked.estimate = tracker_.move(tracked.estimate, -1);
        const Estimate improved = measure(tracked);
        earlier.push_back(tracked);
        tracked.estimate = improved;
        const double magnitude = magnitude_of(tracked.segments, coherence_);
        const double own =
            dsp::log_bessel(2 * amplitude * magnitude / noise) - dsp::squared(amplitude) / noise;
        llr += std::clamp(own, min_chirp_llr, max_chirp_llr);
        if (llr > 0) {
            llr = 0;
            count = earlier.size();
        }
    }
    earlier.resize(count, tracked);
    track_.insert(track_.begin(), earlier.rbegin(), earlier.rend());
    preamble_ = known + static_cast<int>(count);
}

bool Demodulator::has_deep_fade() const
{
    // A frame is strong if a quarter of its chirps reach this SNR. In a weaker one, noise makes
    // dips.
    constexpr double min_strong_snr = 25;
    // In a deep fade, two symbols in a row have less than this share of that, and than this SNR.
    constexpr double max_faded_share = 0.3;
    constexpr double max_faded_snr = 20;

    std::vector<double> powers;
    std::vector<double> noises;
    for (const TrackedChirp& tracked : track_) {
        powers.push_back(dsp::squared(magnitude_of(tracked.segments, coherence_)));
        noises.push_back(tracked.noise);
    }
    const double noise = dsp::median(noises);
    const double strong = dsp::nth_smallest(powers, 3 * powers.size() / 4);
    const double faded = std::min(max_faded_share * strong, max_faded_snr * noise);
    const auto data = powers.end() - static_cast<std::ptrdiff_t>(soft_.size());
    return strong > min_strong_snr * noise &&
           std::adjacent_find(data, powers.end(), [&](double a, double b) {
               return a + b < 2 * faded;
           }) != powers.end();
}

double Demodulator::end_of(int symbols) const
{
    const Estimate next = tracker_.advance(track_.back().estimate, track_.back().chirp);
    return tracker_.move(next, symbols - static_cast<double>(soft_.size())).start();
}

int Demodulator::sync_word(std::optional<int> expected) const
{
    // Nats by which an expected nibble may trail the best. More passes more of other networks'
    // frames.
    constexpr float tolerance = 6;
    int word = 0;
    bool fits = expected.has_value();
    for (std::size_t index = 0; index < sync_.size(); ++index) {
        std::array<float, 16> values;
        for (int nibble = 0; nibble < 16; ++nibble)
            values[nibble] = nibble_value(sync_[index], nibble);
        const int best = dsp::index_of_max(values);
        word = word << 4 | best;
        fits = fits && values[*expected >> (index == 0 ? 4 : 0) & 0xF] > values[best] - tolerance;
    }
    return fits ? *expected : word;
}

} // namespace gr::chirphop::lora
