// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/likelihood.h"

#include "dsp/kernels.h"
#include "dsp/noise_floor.h"
#include "lora/coding/soft_values.h"

namespace gr::chirphop::lora {
namespace {

using dsp::squared;

/// Noise passes ln N by this much in one symbol of e^7.
constexpr double peak_margin = 7;
/// Degrees of freedom of the heavy-tailed model: fewer forgive more, and tell less.
constexpr float tail_freedom = 3;
/// The share of its power by which a strong peak may miss the expected one.
constexpr double magnitude_tolerance = 0.02;
/// The noise power in bins that merge two pieces, over that in a matched filter's: 1 + pi^2 / 16.
constexpr float piece_noise_ratio = 1.62F;
/// What it costs in likelihood to fit a second phase to a symbol.
constexpr double second_phase_cost = 1.5;
/// Symbols over which noise and amplitude are averaged.
constexpr double averaging_symbols = 12;
/// One symbol counts for at most these multiples of the averages, so a collision moves them little.
constexpr double max_noise_step = 4;
constexpr double max_amplitude_step = 2;
/// A symbol's own floor is used if it is this many standard deviations from the average.
constexpr double noise_change_sigmas = 3;
/// A second peak with this share of the expected power shows another transmitter. Lower turns to
/// the heavy-tailed model sooner, which is less sensitive in noise alone.
constexpr double min_interferer_share = 0.25;
/// The phase is never taken as known better than this, in radians squared.
constexpr double min_phase_variance = 1e-3;

constexpr dsp::Range soft_range{least_soft_value, greatest_soft_value};

} // namespace

Likelihood::Likelihood(Coherence coherence, double amplitude, double noise)
    : coherence_(coherence), amplitude_(amplitude), noise_(noise), disturbance_(noise)
{
}

/// One symbol's floor is itself noisy, so it counts only when it stands out from the average.
double Likelihood::follow_noise(double floor, int chips)
{
    const bool steady = std::abs(floor - noise_) < noise_change_sigmas / std::sqrt(chips) * noise_;
    noise_ += (std::min(floor, max_noise_step * noise_) - noise_) / averaging_symbols;
    return steady ? noise_ : floor;
}

SoftSymbol Likelihood::soft_values(const dsp::Buffer& bins, double phase_variance)
{
    const auto chips = static_cast<int>(bins.size());
    const bool in_pieces = coherence_ == Coherence::piece;
    const double noise_ratio = in_pieces ? piece_noise_ratio : 1;
    powers_.resize(chips);
    const dsp::BinPowers level = dsp::measure_bins(powers_.data(), bins.data(), chips,
                                                   static_cast<float>(noise_ * noise_ratio));
    SoftSymbol soft(chips);
    if (!(level.floor > 0))
        return soft;
    const double noise = follow_noise(level.floor / noise_ratio, chips);

    const auto [peak, runner_up] = two_peaks(powers_);
    disturbance_ = noise;

    const double noise_peak = noise * (std::log(chips) + peak_margin);
    const bool coherent = coherence_ == Coherence::frame;
    // In a fade the signal is no stronger than the largest bin, or than noise can hide.
    const double amplitude = std::min(amplitude_, std::sqrt(std::max(peak, noise_peak)));
    const double power = squared(amplitude);

    if (runner_up > std::max(noise_peak, min_interferer_share * power)) {
        // Student's t: LLR = (v + 1) ln((s + |y|^2) / (s + d^2)), where v is tail_freedom, d is the
        // bin's distance from the expected value, and s = v noise + tolerance A^2.
        const double tolerance = magnitude_tolerance + (coherent ? phase_variance : 0);
        dsp::kernels().student(soft.data(), bins.data(), chips, static_cast<float>(amplitude),
                               !coherent,
                               static_cast<float>(tail_freedom * noise + tolerance * power),
                               tail_freedom + 1, soft_range);
        return soft;
    }

    const double assumed_noise = std::max(noise, power / max_symbol_snr);
    // Rician: LLR = ln I0(|2 A y / noise + k|) - ln I0(k) - A^2 / noise, for a phase that has a von
    // Mises distribution of concentration k. With k = 0 this is the noncoherent receiver.
    const double concentration = coherent ? 1 / std::max(phase_variance, min_phase_variance) : 0;
    const double offset = -dsp::log_bessel(concentration) - power / assumed_noise -
                          (in_pieces ? second_phase_cost : 0);
    dsp::kernels().rician(
        soft.data(), bins.data(), chips, static_cast<float>(2 * amplitude / assumed_noise),
        static_cast<float>(concentration), static_cast<float>(offset), soft_range);
    return soft;
}

void Likelihood::learn_amplitude(double magnitude, double probability)
{
    const double unbiased = std::sqrt(std::max(0.0, squared(magnitude) - disturbance_ / 2));
    amplitude_ += probability * (std::min(unbiased, max_amplitude_step * amplitude_) - amplitude_) /
                  averaging_symbols;
}

} // namespace gr::chirphop::lora
