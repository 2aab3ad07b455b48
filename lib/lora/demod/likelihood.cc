// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/likelihood.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "lora/coding/soft_values.h"
#include "lora/demod/correlator.h"

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

/// The same for a symbol that is not as expected.
constexpr double doubtful_snr = 14;
/// Noise passes ln N by this much in one symbol of e^7.
constexpr double peak_margin = 7;
/// Degrees of freedom of the heavy-tailed model: fewer forgive more, and tell less.
constexpr float tail_freedom = 3;
/// The share of its power by which a strong peak may miss the expected one.
constexpr double height_tolerance = 0.02;
/// What it costs in likelihood to fit a second phase to a symbol.
constexpr double second_phase_cost = 1.5;
/// Symbols over which noise and amplitude are averaged.
constexpr double memory = 12;

constexpr dsp::Range soft_range{least_soft_value, greatest_soft_value};

} // namespace

Likelihood::Likelihood(Coherence coherence, double amplitude, double noise)
    : coherence_(coherence), amplitude_(amplitude), noise_(noise), disturbance_(noise)
{
}

/// One symbol's floor is itself noisy, so it counts only when it stands out from the average.
double Likelihood::follow_noise(double floor, int chips)
{
    const bool steady = std::abs(floor - noise_) < 3 / std::sqrt(chips) * noise_;
    noise_ += (std::min(floor, 4 * noise_) - noise_) / memory;
    return steady ? noise_ : floor;
}

SoftSymbol Likelihood::soft_values(const dsp::Buffer& bins, double phase_variance)
{
    const auto chips = static_cast<int>(bins.size());
    const bool in_pieces = coherence_ == Coherence::piece;
    const double noise_ratio = in_pieces ? Correlator::piece_noise_ratio : 1;
    powers_.resize(chips);
    const dsp::BinPowers level = dsp::measure_bins(powers_.data(), bins.data(), chips,
                                                   static_cast<float>(noise_ * noise_ratio));
    SoftSymbol soft(chips);
    if (!(level.floor > 0))
        return soft;
    const double noise = follow_noise(level.floor / noise_ratio, chips);

    const auto [peak, runner_up] = two_peaks(powers_);
    disturbance_ = std::max(noise, (level.mean - std::min(peak, squared(amplitude_)) / chips) /
                                       noise_ratio * 0.8);

    const double noise_peak = noise * (std::log(chips) + peak_margin + (in_pieces ? 3 : 0));
    const bool coherent = coherence_ == Coherence::frame;
    // In a fade the signal is no taller than the tallest bin, or than noise can hide. And where the
    // phase is restless, so is the amplitude: a peak that stands alone is the signal.
    const bool stands_alone =
        !coherent && peak > noise_peak && runner_up < std::max(noise_peak, peak / 16);
    const double amplitude = stands_alone
                                 ? std::sqrt(peak)
                                 : std::min(amplitude_, std::sqrt(std::max(peak, noise_peak)));
    const double power = squared(amplitude);

    const bool is_too_tall = peak > squared(1.2 * amplitude + 3 * std::sqrt(noise));
    if (is_too_tall || runner_up > std::max(noise_peak, power / 4)) {
        const double tolerance = height_tolerance + (coherent ? phase_variance : 0);
        dsp::kernels().student(soft.data(), bins.data(), chips, static_cast<float>(amplitude),
                               !coherent,
                               static_cast<float>(tail_freedom * noise + tolerance * power),
                               tail_freedom + 1, soft_range);
        return soft;
    }

    // A peak that falls short may have been split by a phase step, and then lies in the wrong bin.
    const bool falls_short = amplitude < 0.85 * amplitude_;
    const double assumed_noise =
        std::max(noise, power / (falls_short ? doubtful_snr : max_symbol_snr));
    const double concentration = coherent ? 1 / std::max(phase_variance, 1e-3) : 0;
    const double offset = -dsp::log_bessel(concentration) - power / assumed_noise -
                          (in_pieces ? second_phase_cost : 0);
    dsp::kernels().rician(
        soft.data(), bins.data(), chips, static_cast<float>(2 * amplitude / assumed_noise),
        static_cast<float>(concentration), static_cast<float>(offset), soft_range);
    return soft;
}

void Likelihood::learn_amplitude(double height, double probability)
{
    const double unbiased = std::sqrt(std::max(0.0, squared(height) - disturbance_ / 2));
    // A strong signal's amplitude needs no averaging, and a fade must be followed.
    const bool is_strong = squared(amplitude_) > max_symbol_snr * disturbance_;
    amplitude_ +=
        probability * (std::min(unbiased, 2 * amplitude_) - amplitude_) / (is_strong ? 3 : memory);
}

} // namespace gr::chirphop::lora
