// SPDX-License-Identifier: GPL-3.0-or-later

#include "front_end/interference/chirp_slope.h"

#include "dsp/kernels.h"

#include <array>

namespace gr::chirphop::interference {
namespace {

/// For x[n] = exp(j pi k n^2) and z[n] = x[n + near] x*[n], every z[n + far] z*[n] has the phase
/// k near far, in turns. Each pair of lags refines the one before, which tells its whole turns.
struct Lags {
    int near;
    int far;
};
constexpr std::array<Lags, 3> ladder{{{4, 8}, {16, 24}, {48, 64}}};

/// The magnitude of those products' mean. Noise gives 0.05, and a chirp as strong as the noise
/// 0.25.
constexpr double min_coherence = 0.2;
/// The deviation of their mean's phase, in turns, at a coherence of 1. Symbol edges are in it.
constexpr double phase_deviation = 0.008;

} // namespace

std::optional<Slope> SlopeMeter::measure(const Sample* samples)
{
    limited_.resize(length);
    products_.resize(length);
    powers_.resize(length);
    // Only the phases count, so that a click cannot.
    dsp::kernels().keep_phases(limited_.data(), samples, length);

    std::optional<Slope> slope;
    for (const auto [near, far] : ladder) {
        const int count = length - near - far;
        dsp::kernels().multiply_conjugate(products_.data(), &limited_[near], limited_.data(),
                                          count + far);
        const Sample sum = dsp::kernels().correlate(&products_[far], products_.data(), count);
        const double coherence = dsp::magnitude_of(sum) / static_cast<double>(count);
        if (!(coherence > min_coherence))
            break;
        const double lever = near * far;
        const double expected = slope ? slope->value * lever : 0;
        slope = {(expected + std::remainder(dsp::turns_of(sum) - expected, 1)) / lever,
                 phase_deviation / coherence / lever};
    }
    return slope;
}

float SlopeMeter::concentration(double slope)
{
    constexpr int half = length / 2;
    spectrum_.resize(length);
    std::fill(products_.begin() + half, products_.end(), Sample{});
    float peak = 0;
    for (const int first : {0, half}) {
        dsp::kernels().mix(products_.data(), &limited_[first], half, {0, 0, -slope});
        fft_(products_, spectrum_);
        dsp::kernels().powers(powers_.data(), spectrum_.data(), length, 0);
        peak = std::max(peak, powers_[dsp::kernels().index_of_max(powers_.data(), length)]);
    }
    return peak / (half * half);
}

} // namespace gr::chirphop::interference
