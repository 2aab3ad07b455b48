// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/demod/steering.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// A fragment is searched for a null if it has this many times the expected power. Less nulls
/// weaker interferers, but a covariance from so few edges costs clean fragments some SNR.
constexpr double min_excess = 1.6;
/// The expected power times this is added to the covariance's diagonal, so that an error in the
/// gains does not null the signal itself. More makes the nulls shallower.
constexpr double diagonal_loading = 0.1;

} // namespace

void steer(Fragment& fragment, const dsp::PerAntenna& gains, double power)
{
    Strip& strip = fragment.strip;
    const auto outputs = static_cast<int>(gains.size());
    const Edges edges = matched_filter(strip);
    dsp::AntennaRows rows;
    for (const Samples& values : edges.antennas)
        rows.push_back(&values[1]);
    dsp::Covariance covariance(outputs);
    covariance.add(rows, strip.bits);
    double total = 0;
    for (int output = 0; output < outputs; ++output)
        total += covariance.at(output, output).real();
    const double expected = outputs * strip.noise + edge_power_factor * dsp::energy_of(gains);

    dsp::PerAntenna weights;
    const bool is_hit = outputs > 1 && total > min_excess * expected;
    if (is_hit) {
        for (int output = 0; output < outputs; ++output) {
            dsp::PerAntenna load(outputs);
            load[output] = std::sqrt(diagonal_loading * expected * strip.bits);
            covariance.add(load);
        }
        weights = dsp::Whitener(covariance).best_beam(gains);
    } else {
        for (const dsp::Gain gain : gains)
            weights.push_back(std::conj(gain));
    }

    const double response = std::abs(dsp::combine(weights, gains));
    if (!(response > 0))
        return;
    for (dsp::Gain& weight : weights)
        weight *= std::sqrt(power) / response;
    strip.antennas = {beam_of(weights, strip.antennas)};
    strip.noise *= dsp::energy_of(weights);
    // What a null leaves of other frames can only be measured.
    for (float& interference : fragment.interference)
        interference *= is_hit ? 0 : static_cast<float>(dsp::energy_of(weights) / outputs);
}

} // namespace gr::chirphop::lr_fhss
