// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/demod/fading.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// Edges to each side over which a gain is measured. It suits a Doppler shift of 5 Hz.
constexpr int reach = 16;
/// A measured power is taken as at least this share of the noise.
constexpr double min_power = 0.1;

/// One step of the power iteration on the covariance around an edge, which keeps the `direction`'s
/// phase continuous from edge to edge. Returns the signal's power there.
double power_iteration(Samples& direction, const Edges& edges,
                       const std::vector<float>& total_noise, int middle)
{
    Samples next(direction.size());
    double power = 0;
    double total = 0;
    for (int edge = std::max(1, middle - reach); edge < std::min(edges.size(), middle + reach + 1);
         ++edge) {
        if (edge == middle)
            continue; // its own noise would bias the direction towards itself
        const float weight =
            static_cast<float>(reach + 1 - std::abs(edge - middle)) / total_noise[edge];
        Sample seen;
        for (std::size_t antenna = 0; antenna < next.size(); ++antenna)
            seen += std::conj(direction[antenna]) * edges.antennas[antenna][edge];
        for (std::size_t antenna = 0; antenna < next.size(); ++antenna)
            next[antenna] += weight * std::conj(seen) * edges.antennas[antenna][edge];
        power += weight * (dsp::power_of(seen) - total_noise[edge]);
        total += weight;
    }
    if (const auto length = static_cast<float>(std::sqrt(power_of(next))); length > 0)
        for (std::size_t antenna = 0; antenna < next.size(); ++antenna)
            direction[antenna] = next[antenna] / length;
    return std::max(power / total / edge_power_factor, min_power * edges.noise);
}

} // namespace

FadingHop::FadingHop(const Edges& edges, const std::vector<float>& total_noise)
    : values(edges.size()), amplitudes(edges.size())
{
    Samples direction(edges.antennas.size());
    direction.front() = 1;
    // The direction starts from a guess, and needs these steps to settle.
    constexpr int first_iterations = 4;
    for (int iteration = 0; iteration < first_iterations; ++iteration)
        power_iteration(direction, edges, total_noise, 1);
    for (int edge = 0; edge < edges.size(); ++edge) {
        amplitudes[edge] =
            static_cast<float>(std::sqrt(power_iteration(direction, edges, total_noise, edge)));
        for (std::size_t antenna = 0; antenna < direction.size(); ++antenna)
            values[edge] += std::conj(direction[antenna]) * edges.antennas[antenna][edge];
    }
}

} // namespace gr::chirphop::lr_fhss
