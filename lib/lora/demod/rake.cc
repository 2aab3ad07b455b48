// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/rake.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::lora {
namespace {

using dsp::Gain;
using dsp::squared;

/// These bound the work on each symbol: the branches beside the main one, for the first antenna and
/// for each further one.
constexpr std::size_t max_echoes = 4;
constexpr std::size_t more_echoes_an_antenna = 2;
/// A delay becomes a branch if its gains add up coherently to this SNR, which noise does once in
/// e^6, or if their median power has the second SNR. Lower collects weaker paths, and more noise.
constexpr double min_steady_snr = 6;
constexpr double min_fading_snr = 2.5;
/// It also needs this share of the strongest one's power: weaker ones add work and nothing else.
constexpr double min_branch_share = 0.01;
/// Above this Es/N0 the delays next to the main one are always branches: when the main one fades,
/// they are what is left.
constexpr double min_snr_for_neighbours = 20;
/// A branch's power is the mean of this many symbols to each side. Fewer follows a slow fade
/// sooner.
constexpr double power_span = 16;
/// That power is at least this share of the noise.
constexpr double min_power_over_noise = 0.3;
/// A pilot that misses its prediction by more than this many variances has been hit by something
/// else, and counts for less. Lower rejects more collisions, and follows a sudden change later.
constexpr double outlier_variances = 6;
/// Degrees of freedom of Student's t, in noise and beside another transmitter: fewer forgive more,
/// and tell less.
constexpr double noise_freedom = 30;
constexpr double interference_freedom = 3;
/// No symbol counts for more than this Es/N0, which keeps its LLR within the soft values' range.
constexpr double max_rake_snr = 64;
/// Noise passes ln N by this much in one symbol of e^7.
constexpr double rake_peak_margin = 7;
/// Each further antenna's power adds about this many noise powers to that peak.
constexpr double peak_step_an_antenna = 2.3;
/// Another transmitter shows in a peak of this many times the expected power, or in a second one,
/// further off than any echo, with this share of it.
constexpr double max_peak_ratio = 6;
constexpr double min_far_peak_share = 0.1;
/// Keeps digital silence from dividing by zero.
constexpr double min_noise = 1e-30;

/// Whether bins of these powers, summed over the antennas, hold more than a signal of the power
/// `expected`.
bool shows_interferer(std::vector<float>& powers, double expected, double noise, int antennas)
{
    const auto chips = static_cast<int>(powers.size());
    const double noise_peak =
        noise * (std::log(chips) + rake_peak_margin + peak_step_an_antenna * (antennas - 1));
    const int peak = strongest(powers.data(), chips);
    if (powers[peak] > max_peak_ratio * expected + noise_peak)
        return true;
    for (int offset = -max_delay_of(chips); offset <= max_delay_of(chips); ++offset)
        powers[(peak + offset) & (chips - 1)] = 0;
    return powers[strongest(powers.data(), chips)] >
           std::max(noise_peak, min_far_peak_share * expected);
}

/// What the pilots show at one delay of one antenna.
struct Tap {
    double power; ///< the median
    int delay;
    int antenna;
    bool holds_signal;
};

Tap measure_tap(const std::vector<Rake::Pilot>& pilots, int antenna, int delay, double noise)
{
    std::vector<double> powers;
    powers.reserve(pilots.size());
    for (const Rake::Pilot& pilot : pilots)
        powers.push_back(dsp::power_of(pilot.responses[antenna].at(delay)));
    const double typical = dsp::median(powers);
    Gain sum;
    double weight = min_noise;
    for (const Rake::Pilot& pilot : pilots) {
        sum += pilot.probability * Gain(pilot.responses[antenna].at(delay));
        weight += squared(pilot.probability);
    }
    return {typical, delay, antenna,
            std::norm(sum) > min_steady_snr * weight * noise || typical > min_fading_snr * noise};
}

} // namespace

double Rake::Pilot::noise() const
{
    double sum = 0;
    for (const ImpulseResponse& response : responses)
        sum += response.noise;
    return sum / static_cast<double>(responses.size());
}

Rake::Rake(int chips, const std::vector<Pilot>& pilots)
    : chips_(chips), antennas_(static_cast<int>(pilots.front().responses.size()))
{
    std::vector<double> noises;
    noises.reserve(pilots.size());
    for (const Pilot& pilot : pilots)
        noises.push_back(pilot.noise());
    noise_ = std::max(dsp::median(noises), min_noise);
    choose_branches(pilots);
    for (const Pilot& pilot : pilots)
        add(pilot);
}

void Rake::choose_branches(const std::vector<Pilot>& pilots)
{
    std::vector<Tap> mains;
    std::vector<Tap> echoes;
    double max_power = 0;
    for (int antenna = 0; antenna < antennas_; ++antenna)
        for (int delay = -max_delay_of(chips_); delay <= max_delay_of(chips_); ++delay)
            if (const Tap tap = measure_tap(pilots, antenna, delay, noise_);
                delay == 0 || tap.holds_signal) {
                (delay == 0 ? mains : echoes).push_back(tap);
                max_power = std::max(max_power, tap.power);
            }
    std::stable_sort(echoes.begin(), echoes.end(),
                     [](const Tap& a, const Tap& b) { return a.power > b.power; });
    echoes.resize(std::min(echoes.size(), max_echoes + more_echoes_an_antenna * (antennas_ - 1)));

    const auto take = [&](int antenna, int delay) {
        if (std::none_of(branches_.begin(), branches_.end(), [&](const Branch& branch) {
                return branch.antenna == antenna && branch.delay == delay;
            }))
            branches_.push_back({antenna, delay});
    };
    for (const Tap& main : mains)
        take(main.antenna, 0);
    for (const Tap& echo : echoes)
        if (echo.power > min_branch_share * max_power)
            take(echo.antenna, echo.delay);
    has_echoes_ = branches_.size() > mains.size();
    for (const Tap& main : mains)
        if (main.power > min_snr_for_neighbours * noise_) {
            take(main.antenna, -1);
            take(main.antenna, 1);
        }
}

std::vector<double> Rake::powers_at(double time) const
{
    std::vector<double> powers;
    for (const Branch& branch : branches_) {
        const auto first = std::partition_point(
            branch.samples.begin(), branch.samples.end(),
            [&](const GainSample& each) { return each.time < time - power_span; });
        const auto end =
            std::partition_point(first, branch.samples.end(), [&](const GainSample& each) {
                return each.time < time + power_span;
            });
        // A sample counts in full while its error is below the power, so it takes two passes.
        double power = 0;
        for (int pass = 0; pass < 2; ++pass) {
            double sum = 0;
            double weight = 0;
            for (auto sample = first; sample != end; ++sample) {
                const double own = 1 / (power + sample->noise);
                sum += own * std::norm(sample->gain);
                weight += own;
            }
            power = weight > 0 ? sum / weight : 0;
        }
        powers.push_back(std::max(power - noise_, min_power_over_noise * noise_));
    }
    return powers;
}

std::vector<GainPrediction> Rake::predict(double time, const std::vector<double>& powers) const
{
    const double doppler = dopplers[dsp::index_of_max(doppler_scores_)];
    std::vector<GainPrediction> gains;
    gains.reserve(branches_.size());
    for (std::size_t index = 0; index < branches_.size(); ++index)
        gains.push_back(predict_gain(branches_[index].samples, time, powers[index], doppler));
    return gains;
}

/// Each Doppler spread scores ln p(gain | earlier gains) on the main branches, with the tails of
/// Student's t.
void Rake::score_dopplers(const Pilot& pilot, const std::vector<double>& powers)
{
    for (int antenna = 0; antenna < antennas_; ++antenna)
        for (std::size_t index = 0; index < dopplers.size(); ++index) {
            const Branch& main = branches_[antenna];
            const GainPrediction gain =
                predict_gain(main.samples, pilot.time, powers[antenna], dopplers[index]);
            const double variance =
                gain.variance + std::max(pilot.responses[antenna].noise, min_noise);
            const double miss = std::norm(main.gain_in(pilot) - gain.mean) / variance;
            doppler_scores_[index] -=
                pilot.probability *
                (std::log(variance) +
                 (interference_freedom + 1) * std::log1p(miss / interference_freedom));
        }
}

void Rake::add(const Pilot& pilot)
{
    // So many pilots come before any can be judged by the others.
    constexpr std::size_t min_history = 2;
    const auto noise_of = [&](const Branch& branch) {
        return std::max(pilot.responses[branch.antenna].noise, min_noise);
    };
    double excess = 0;
    if (branches_.front().samples.size() >= min_history) {
        const std::vector<double> powers = powers_at(pilot.time);
        score_dopplers(pilot, powers);
        const std::vector<GainPrediction> gains = predict(pilot.time, powers);
        for (std::size_t index = 0; index < branches_.size(); ++index)
            excess += std::norm(branches_[index].gain_in(pilot) - gains[index].mean) -
                      outlier_variances * (gains[index].variance + noise_of(branches_[index]));
    }
    // A wrong value shows a gain that has nothing to do with the branch's.
    for (Branch& branch : branches_) {
        const Gain gain = branch.gain_in(pilot);
        const double noise = noise_of(branch) + std::max(0.0, excess);
        branch.samples.push_back(
            {pilot.time, gain, noise + (1 - pilot.probability) * (std::norm(gain) + noise)});
    }
}

/// With y_b for the bin in which branch b would hold a value, m_b and q_b for the mean and variance
/// of its gain, s for the noise, B branches and v degrees of freedom:
///
///     LLR = (v + B) ln((v + sum(|y_b|^2 / s)) / (v + sum(|y_b - m_b|^2 / (s + q_b)))) - sum(ln(1 +
///     q_b / s))
SoftSymbol Rake::soft_values(const AntennaBins& bins, double time)
{
    std::vector<float> powers(chips_);
    std::vector<float> own_powers(chips_);
    std::vector<double> floors;
    double floor = 0;
    for (const dsp::Buffer* own : bins) {
        const double own_floor =
            dsp::measure_bins(own_powers.data(), own->data(), chips_, static_cast<float>(noise_))
                .floor;
        std::transform(powers.begin(), powers.end(), own_powers.begin(), powers.begin(),
                       std::plus<>());
        floors.push_back(own_floor > min_noise ? own_floor : noise_);
        floor += own_floor / antennas_;
    }
    if (!(floor > min_noise))
        return SoftSymbol(chips_);

    const std::vector<GainPrediction> gains = predict(time, powers_at(time));
    double expected = 0;
    for (const GainPrediction& gain : gains)
        expected += std::norm(gain.mean) + gain.variance;

    const double freedom =
        shows_interferer(powers, expected, floor, antennas_) ? interference_freedom : noise_freedom;

    std::vector<float> as_noise(chips_, static_cast<float>(freedom));
    std::vector<float> as_signal = as_noise;
    dsp::Buffer aligned(chips_);
    double cost = 0;
    for (std::size_t index = 0; index < branches_.size(); ++index) {
        const int delay = branches_[index].delay;
        const dsp::Buffer& own = *bins[branches_[index].antenna];
        const double noise = std::max(floors[branches_[index].antenna], expected / max_rake_snr);
        std::rotate_copy(own.begin(), own.begin() + (-delay & (chips_ - 1)), own.end(),
                         aligned.begin());
        dsp::kernels().mix(
            aligned.data(), aligned.data(), chips_,
            {-turns_of_delay(0, delay, chips_), static_cast<double>(delay) / chips_, 0});
        const Sample mean(gains[index].mean);
        const auto noise_weight = static_cast<float>(1 / noise);
        const auto signal_weight = static_cast<float>(1 / (noise + gains[index].variance));
#pragma omp simd
        for (int value = 0; value < chips_; ++value) {
            const float i = aligned[value].real();
            const float q = aligned[value].imag();
            as_noise[value] += noise_weight * (i * i + q * q);
            as_signal[value] +=
                signal_weight * (squared(i - mean.real()) + squared(q - mean.imag()));
        }
        cost += std::log1p(gains[index].variance / noise);
    }

    // The ratios come first, so that only those above the least soft value need a logarithm. A
    // symbol beyond the greatest is lowered as a whole, which keeps its values apart.
    SoftSymbol soft(chips_);
    std::transform(as_noise.begin(), as_noise.end(), as_signal.begin(), soft.begin(),
                   std::divides<>());
    const double weight = freedom + static_cast<double>(branches_.size());
    cost = std::max(cost,
                    weight * std::log(soft[strongest(soft.data(), chips_)]) - greatest_soft_value);
    const double min_ratio = std::exp((least_soft_value + cost) / weight);
    for (float& value : soft)
        value = value > min_ratio ? static_cast<float>(weight * std::log(value) - cost)
                                  : least_soft_value;
    return soft;
}

} // namespace gr::chirphop::lora
