// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/theory.h"

#include "dsp/maths.h"

namespace gr::chirphop::sim {
namespace {

/// The chance that any of the other bins beats the signal's, averaged over that one's `density`.
template <typename Density, typename Beats>
double mean_error(int count, double first, double last, Density density, Beats one_beats)
{
    constexpr int steps = 2000;
    const double step = (last - first) / steps;
    double sum = 0;
    for (int index = 0; index < steps; ++index) {
        const double height = first + (index + 0.5) * step;
        sum -= density(height) * std::expm1((count - 1) * std::log1p(-one_beats(height))) * step;
    }
    return sum;
}

/// Above this no error rate is large enough to write down.
constexpr double max_snr = 200;

} // namespace

double coherent_symbol_errors(int count, double snr)
{
    const double mean = std::sqrt(std::min(snr, max_snr));
    return mean_error(
        count, -6, mean + 6,
        [=](double x) { return std::exp(-dsp::squared(x - mean)) / std::sqrt(M_PI); },
        [](double x) { return std::erfc(x) / 2; });
}

double noncoherent_symbol_errors(int count, double snr)
{
    const double mean = std::sqrt(std::min(snr, max_snr));
    return mean_error(
        count, 0, mean + 6,
        [=](double x) {
            return 2 * x * std::exp(-x * x - mean * mean) * std::cyl_bessel_i(0, 2 * x * mean);
        },
        [](double x) { return std::exp(-x * x); });
}

} // namespace gr::chirphop::sim
