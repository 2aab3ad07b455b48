// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/demod/demodulator.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "lora/demod/lag_fit.h"

#include <functional>
#include <utility>

namespace gr::chirphop::sfusion {
namespace {

using dsp::squared;

/// This bounds the search for the carrier's drift across a group of repeats.
constexpr int max_drift_steps = 600;
/// That search spans this many standard deviations of the tracked drift to each side.
constexpr double drift_search_sigmas = 4;
/// A tracked drift within this many standard deviations of zero is taken as zero.
constexpr double significant_drift_sigmas = 3;
/// Any drift but the expected one must gain this many times the noise, as it has more tries.
constexpr int drift_cost = 2;
/// A symbol's weight in that search is its probability plus this, so that uncertain ones count too.
constexpr double min_symbol_weight = 0.2;
/// The FFT across the repeats is padded this many times, so that little is lost between its bins.
constexpr int zero_padding = 4;
/// The share of the amplitude that a sum in phase keeps, since the fitted carrier is not exact.
constexpr double coherent_gain = 0.95;
/// A chirp's own noise floor is used if it is this many standard deviations above the frame's.
constexpr double interference_sigmas = 3;
/// An LLR is clipped to snr + sigmas sqrt(snr) + offset, which the frame's own chirps seldom reach.
/// That keeps a peak of another signal from outvoting the other repeats.
constexpr double llr_limit_sigmas = 6;
constexpr double llr_limit_offset = 4;
/// Passes of the Kalman smoother, over a new track and over one that was fitted before. Each
/// measures every chirp again.
constexpr int first_smoothing_passes = 3;
constexpr int refit_smoothing_passes = 2;
/// Only chirps whose value is this probable measure the amplitude; wrong ones would lower it.
constexpr double min_amplitude_probability = 0.9;

/// The LLR of each value of a chirp, ln I0(2 A abs(bin) / noise) - A^2 / noise. The amplitude A is
/// known better than any one chirp shows it.
lora::SoftSymbol symbol_llrs(const dsp::Buffer& bins, double amplitude, double noise,
                             double max_snr)
{
    const auto chips = static_cast<int>(bins.size());
    lora::SoftSymbol soft(chips);
    // Other signals raise the noise of the chirps that they hit.
    const double own =
        dsp::measure_bins(soft.data(), bins.data(), chips, static_cast<float>(noise)).floor;
    // With no bin that tall, the signal has faded.
    amplitude = std::min<double>(amplitude, std::sqrt(soft[dsp::index_of_max(soft)]));
    const double assumed =
        std::max(own > noise * (1 + interference_sigmas / std::sqrt(chips)) ? own : noise,
                 squared(amplitude) / max_snr);
    const double snr = squared(amplitude) / assumed;
    dsp::kernels().rician(
        soft.data(), bins.data(), chips, static_cast<float>(2 * amplitude / assumed), {},
        static_cast<float>(-snr),
        {lora::least_soft_value,
         static_cast<float>(snr + llr_limit_sigmas * std::sqrt(snr) + llr_limit_offset)});
    return soft;
}

template <typename Soft>
lora::SoftSymbols sum_over(const std::vector<Demodulator>& demodulators, Soft soft_of)
{
    lora::SoftSymbols sum(demodulators.front().soft().size());
    for (const Demodulator& demodulator : demodulators) {
        const lora::SoftSymbols& own = soft_of(demodulator);
        for (std::size_t index = 0; index < sum.size(); ++index)
            dsp::add_into(sum[index], own[index]);
    }
    return sum;
}

/// How much a chirp counts in a measurement of the levels.
double weight_of(const lora::TrackedChirp& tracked)
{
    return tracked.chirp.length == tracked.chirp.chips ? tracked.probability : 0;
}

} // namespace

Demodulator::Demodulator(lora::Baseband& signal, const Lock& lock)
    : signal_(&signal), repeats_(lock.format.repeats()), columns_(lora::columns_of(lock.format.cr)),
      tracker_(lock.model, lora::Coherence::symbol), amplitude_(lock.amplitude), noise_(lock.noise)
{
    // The preamble is taken half a symbol late, as in synchronise(). The sync word is not known.
    const int chips = signal.model.chips();
    std::vector<lora::Chirp> chirps{{chips, 0, 1, chips / 2}};
    chirps.insert(chirps.end(), lock.format.preamble() - 1, {chips, chips / 2});
    chirps.push_back({chips, chips / 2, 1, chips / 2});
    const std::size_t sync_word = chirps.size();
    chirps.insert(chirps.end(), 2, {chips});
    for (const std::vector<lora::Chirp>& part :
         {lora::sfd_chirps(lock.format.radio()), delimiter_chirps(lock.format)})
        chirps.insert(chirps.end(), part.begin(), part.end());

    lora::Estimate estimate = lock.estimate;
    for (const lora::Chirp& chirp : chirps) {
        track_.push_back({chirp, estimate, 1, amplitude_, noise_, {}});
        estimate = tracker_.advance(estimate, chirp);
    }
    track_[sync_word].probability = track_[sync_word + 1].probability = 0;
    first_data_ = track_.size();

    // The first pilot's repeats are known too, and reach much further.
    for (int index = 0; index < repeats_ * columns_; ++index) {
        track_.push_back({{chips, pilot_symbol(chips)},
                          estimate,
                          index % columns_ == 0 ? 1.0 : 0.0,
                          amplitude_,
                          noise_,
                          {}});
        estimate = tracker_.advance(estimate, track_.back().chirp);
    }
    for (int iteration = 0; iteration < first_smoothing_passes; ++iteration)
        tracker_.smooth(track_, signal.samples);
    fit_amplitude();
}

std::size_t Demodulator::chirp_of(std::size_t symbol, int repeat) const
{
    return first_data_ + (symbol / columns_ * repeats_ + repeat) * columns_ + symbol % columns_;
}

void Demodulator::fit_amplitude()
{
    double power = 0;
    double weight = 0;
    for (const lora::TrackedChirp& tracked : track_)
        if (tracked.probability > min_amplitude_probability &&
            tracked.chirp.length == tracked.chirp.chips) {
            power += dsp::power_of(lora::sum_of(tracked.segments)) - noise_;
            ++weight;
        }
    amplitude_ = std::sqrt(std::max(power / weight, squared(amplitude_) / 2));
    for (lora::TrackedChirp& tracked : track_)
        tracked.amplitude = amplitude_;
}

/// The bins have the carrier's own phase at the chirp's middle.
const dsp::Buffer& Demodulator::correlate(lora::Estimate at) const
{
    at.phase = -at.cfo / 2 - at.drift / 8;
    return signal_->correlator.correlate(at);
}

void Demodulator::extend(const Header& header, int superblocks, const lora::SoftSymbols& prior)
{
    const int chips = signal_->model.chips();
    dsp::Buffer scratch;
    for (auto index = static_cast<int>(soft_.size()) / columns_; index < superblocks; ++index) {
        const std::size_t first = soft_.size();
        soft_.resize(first + columns_);
        for (int chirp = 0; chirp < repeats_ * columns_; ++chirp) {
            const std::size_t place = chirp_of(first + chirp % columns_, chirp / columns_);
            const bool is_fitted = place < track_.size();
            if (!is_fitted)
                track_.push_back({{chips},
                                  tracker_.advance(track_.back().estimate, track_.back().chirp),
                                  0,
                                  amplitude_,
                                  noise_,
                                  {}});
            lora::TrackedChirp& tracked = track_[place];
            const std::size_t symbol = first + chirp % columns_;
            lora::SoftSymbol& sum = soft_[symbol];
            dsp::add_into(sum, symbol_llrs(correlate(tracked.estimate), amplitude_, noise_,
                                           lora::max_symbol_snr / std::sqrt(repeats_)));
            if (is_fitted)
                continue;
            const bool is_pilot = chirp % columns_ == 0 && header.has_pilot(index);
            const lora::Decision decision = is_pilot ? lora::Decision{pilot_symbol(chips), 1}
                                            : symbol < prior.size()
                                                ? lora::decide(dsp::sum_of(sum, prior[symbol]))
                                                : lora::decide(sum);
            tracked.chirp.value = decision.value;
            tracked.probability = decision.probability;
            tracked.segments =
                lora::measure_segments(signal_->samples, tracked.chirp, tracked.estimate, scratch);
            tracked.estimate = tracker_.update(tracked.estimate, tracked);
        }
    }
}

void Demodulator::assume(const std::vector<lora::Decision>& symbols)
{
    for (std::size_t symbol = 0; symbol < symbols.size(); ++symbol)
        for (int repeat = 0; repeat < repeats_; ++repeat) {
            track_[chirp_of(symbol, repeat)].chirp.value = symbols[symbol].value;
            track_[chirp_of(symbol, repeat)].probability = symbols[symbol].probability;
        }
}

void Demodulator::refit()
{
    for (int iteration = 0; iteration < refit_smoothing_passes; ++iteration)
        tracker_.smooth(track_, signal_->samples);
    fit_amplitude();
    const auto superblocks = static_cast<int>(std::exchange(soft_, {}).size()) / columns_;
    extend({}, superblocks);
}

/// The phase, in chirps from the group's first, that adds up the decided symbols best. It maximises
/// the sum over the columns of (min_symbol_weight + probability) abs(sum of the repeats)^2.
dsp::Sweep Demodulator::fit_carrier(const std::vector<dsp::Buffer>& bins,
                                    std::size_t first_chirp) const
{
    const auto count = static_cast<int>(bins.size());
    const int group = count / columns_;
    const int size = zero_padding * group;
    const lora::Estimate& middle = track_[first_chirp + count / 2].estimate;
    // A step moves the phase at the group's ends by a sixteenth of a turn.
    const double step = 0.5 / squared(count);
    const double drift_sigma = std::sqrt(middle.covariance[2 * lora::Estimate::unknowns + 2]);
    const int reach = std::min(
        max_drift_steps / 2,
        static_cast<int>((drift_search_sigmas * drift_sigma + std::abs(middle.drift) / 2) / step));

    const dsp::Fft fft(size);
    dsp::Buffer values(size);
    dsp::Buffer spectrum(size);
    dsp::Sweep best;
    double best_power = -1;
    for (int drift_index = -reach; drift_index <= reach; ++drift_index) {
        // A drift that the track cannot tell from zero is likeliest zero.
        const double drift =
            (std::abs(middle.drift) > significant_drift_sigmas * drift_sigma ? middle.drift : 0) +
            drift_index * step;
        std::vector<double> powers(size);
        for (int column = 0; column < columns_; ++column) {
            const lora::TrackedChirp& tracked = track_[first_chirp + column];
            for (int repeat = 0; repeat < group; ++repeat) {
                const int index = repeat * columns_ + column;
                values[repeat] = bins[index][tracked.chirp.value] *
                                 dsp::phasor(-drift * squared(index - count / 2.0) / 2);
            }
            fft(values, spectrum);
            for (int bin = 0; bin < size; ++bin)
                powers[bin] +=
                    (min_symbol_weight + tracked.probability) * dsp::power_of(spectrum[bin]);
        }
        const int bin = dsp::index_of_max(powers);
        const double power = powers[bin] - (drift_index == 0 ? 0 : drift_cost * group * noise_);
        if (power > best_power) {
            best_power = power;
            best =
                dsp::Sweep{0, static_cast<double>(bin) / size / columns_, drift}.from(-count / 2.0);
        }
    }
    return best;
}

lora::SoftSymbols Demodulator::soft_in_phase(int group) const
{
    const int chips = signal_->model.chips();
    lora::SoftSymbols soft(soft_.size());
    for (std::size_t first = 0; first < soft.size(); first += columns_)
        for (int repeat = 0; repeat < repeats_; repeat += group) {
            const std::size_t first_chirp = chirp_of(first, repeat);
            std::vector<dsp::Buffer> bins(static_cast<std::size_t>(group) * columns_);
            for (std::size_t index = 0; index < bins.size(); ++index)
                bins[index] = correlate(track_[first_chirp + index].estimate);
            const dsp::Sweep carrier = fit_carrier(bins, first_chirp);
            for (int column = 0; column < columns_; ++column) {
                dsp::Buffer mean(chips);
                for (int index = column; index < group * columns_; index += columns_) {
                    const Sample turn = dsp::phasor(-carrier.at(index)) / static_cast<float>(group);
                    for (int bin = 0; bin < chips; ++bin)
                        mean[bin] += turn * bins[index][bin];
                }
                dsp::add_into(soft[first + column],
                              symbol_llrs(mean, coherent_gain * amplitude_, noise_ / group,
                                          lora::max_symbol_snr));
            }
        }
    return soft;
}

double Demodulator::end_of(int chirps) const
{
    return tracker_
        .move(track_.back().estimate,
              static_cast<double>(first_data_ + chirps + 1) - static_cast<double>(track_.size()))
        .start();
}

lora::PowerLevels Demodulator::levels() const
{
    return levels_of(*signal_, squared(amplitude_), noise_);
}

lora::PowerLevels Demodulator::levels_at(lora::Baseband& input) const
{
    const double noise = noise_at(input, track_[min_preamble].estimate);
    double power = 0;
    for (const Sample chirp : chirps_at(input))
        power += dsp::power_of(chirp);
    double weight = 0;
    for (const lora::TrackedChirp& tracked : track_)
        weight += weight_of(tracked);
    // Below the scatter of the noise's own mean, nothing can be measured.
    return levels_of(input, std::max(power / weight - noise, noise / std::sqrt(weight)), noise);
}

Samples Demodulator::chirps_at(const lora::Baseband& input) const
{
    Samples chirps;
    dsp::Buffer scratch;
    for (const lora::TrackedChirp& tracked : track_)
        chirps.push_back(static_cast<float>(std::sqrt(weight_of(tracked))) *
                         lora::sum_of(lora::measure_segments(input.samples, tracked.chirp,
                                                             tracked.estimate, scratch)));
    return chirps;
}

lora::PowerLevels Demodulator::levels_of(const lora::Baseband& input, double power,
                                         double bin_noise) const
{
    const double noise = bin_noise * input.model.chips();
    // A strong frame's own skirts are in that noise; subtracting it leaves the rest.
    if (!(power > noise))
        return {power, noise};
    const auto data = track_.begin() + static_cast<std::ptrdiff_t>(first_data_);
    lora::Track delimiter(data - lora::first_block_symbols, data);
    dsp::Buffer scratch;
    for (lora::TrackedChirp& tracked : delimiter) {
        tracked.segments =
            lora::measure_segments(input.samples, tracked.chirp, tracked.estimate, scratch);
        tracked.amplitude = std::sqrt(power);
        tracked.noise = bin_noise;
    }
    const double lag = lora::fit_lag(delimiter, input.samples);
    return lora::measure_levels(input, delimiter, {lora::Coherence::symbol, lag});
}

lora::SoftSymbols combined(const std::vector<Demodulator>& demodulators)
{
    return sum_over(demodulators, std::mem_fn(&Demodulator::soft));
}

lora::SoftSymbols combined_in_phase(const std::vector<Demodulator>& demodulators, int group)
{
    return sum_over(demodulators,
                    [group](const Demodulator& each) { return each.soft_in_phase(group); });
}

} // namespace gr::chirphop::sfusion
