// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/quality.h"

#include "dsp/maths.h"

namespace gr::chirphop::fsk {
namespace {

/// The channel's filter ripples the envelope, so a greater ratio cannot be measured.
constexpr double max_snr = 1e4;
/// More gives weaker frames, and more of them with wrong bytes.
constexpr double max_expected_errors = 0.2;
/// A bit had no signal if its amplitude is below this share of the mean, and more standard
/// deviations below it than noise makes.
constexpr double dropout_share = 0.5;
constexpr double dropout_deviations = 4.5;

} // namespace

Levels levels_of(const Sample* samples, int count)
{
    constexpr double silence = 1e-30;
    double m2 = silence;
    double m4 = 0;
    for (int n = 0; n < count; ++n) {
        const double power = dsp::power_of(samples[n]);
        m2 += power / count;
        m4 += power * power / count;
    }
    const double signal = std::clamp(std::sqrt(std::max(2 * m2 * m2 - m4, 0.0)), m2 / max_snr,
                                     m2 * (1 - 1 / max_snr));
    return {signal, m2 - signal};
}

bool are_reliable(const std::vector<float>& amplitudes, Detection detection)
{
    const auto bits = static_cast<double>(amplitudes.size());
    const double mean = std::accumulate(amplitudes.begin(), amplitudes.end(), 0.0) / bits;
    double variance = 0;
    for (const float amplitude : amplitudes)
        variance += dsp::squared(amplitude - mean) / bits;
    // An amplitude has the half of the noise that is in phase with the signal. For orthogonal
    // tones, the bit error rates are Q(sqrt(Eb/N0)) and exp(-Eb/2N0) / 2.
    const double eb_n0 = dsp::squared(mean) / (2 * variance);
    const double error_rate = detection == Detection::coherent ? std::erfc(std::sqrt(eb_n0 / 2)) / 2
                                                               : std::exp(-eb_n0 / 2) / 2;
    const double weakest = *std::min_element(amplitudes.begin(), amplitudes.end());
    return bits * error_rate < max_expected_errors &&
           weakest >=
               std::min(dropout_share * mean, mean - dropout_deviations * std::sqrt(variance));
}

} // namespace gr::chirphop::fsk
