// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/demod/edges.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lr_fhss {
namespace {

/// Power iterations for the gains of several antennas. The matrix has nearly rank one, so few do.
constexpr int gain_iterations = 4;
/// The signal's own power varies by this share with its bits, which is not interference.
constexpr double signal_ripple = 0.1;
/// Excess power counts as interference beyond this many standard deviations. Fewer find weaker
/// collisions, and discount more edges that were clean.
constexpr double interference_sigmas = 2;

} // namespace

void Edges::derotate(const dsp::Sweep& carrier)
{
    for (Samples& values : antennas)
        dsp::kernels().mix(values.data(), values.data(), size(),
                           -carrier.from(-(size() - 1) / 2.0));
}

Edges matched_filter(const Strip& strip, double sto)
{
    const double origin = strip.origin + sto * samples_a_bit;
    const int first = static_cast<int>(std::floor(origin)) + 1 - samples_a_bit;
    std::array<float, 2 * samples_a_bit> pulse;
    for (int tap = 0; tap < 2 * samples_a_bit; ++tap)
        pulse[tap] = static_cast<float>(std::cos(M_PI_2 * (first + tap - origin) / samples_a_bit) /
                                        samples_a_bit);

    Edges edges;
    edges.noise = strip.noise;
    for (const Samples& antenna : strip.antennas) {
        Samples& values = edges.antennas.emplace_back(strip.bits + 1);
        Sample turn = 1;
        for (int edge = 1; edge <= strip.bits; ++edge) {
            const Sample* samples = &antenna[first + edge * samples_a_bit];
            turn *= Sample(0, -1);
            values[edge] = turn * std::inner_product(pulse.begin(), pulse.end(), samples, Sample{});
        }
    }
    return edges;
}

std::vector<float> signs_of(const Bits& bits)
{
    std::vector<float> signs{1};
    for (const std::uint8_t bit : bits)
        signs.push_back(bit != 0 ? signs.back() : -signs.back());
    signs.front() = 0;
    return signs;
}

Samples known_gains(const Edges& edges, const std::vector<float>& weights)
{
    const float total = std::accumulate(weights.begin(), weights.end(), 0.F,
                                        [](float sum, float each) { return sum + std::abs(each); });
    Samples gains;
    for (const Samples& values : edges.antennas)
        gains.push_back(
            std::inner_product(weights.begin(), weights.end(), values.begin(), Sample{}) / total);
    return gains;
}

Samples blind_gains(const Edges& edges, const std::vector<float>& reliability)
{
    // Each edge's neighbours are in quadrature with it, and take this much from the mean square.
    constexpr float kept = 0.8F;
    const float total = kept * std::accumulate(reliability.begin() + 1, reliability.end(), 0.F);
    const std::size_t count = edges.antennas.size();
    std::vector<Samples> products(count, Samples(count));
    std::size_t strongest = 0;
    for (std::size_t row = 0; row < count; ++row) {
        for (std::size_t column = 0; column < count; ++column)
            for (int edge = 1; edge < edges.size(); ++edge)
                products[row][column] += reliability[edge] / total * edges.antennas[row][edge] *
                                         edges.antennas[column][edge];
        strongest = std::abs(products[row][row]) > std::abs(products[strongest][strongest])
                        ? row
                        : strongest;
    }

    // The products are the gains times their transpose; a few multiplications bring those out.
    Samples gains(count);
    gains[strongest] = 1;
    double power = 0;
    for (int iteration = 0; iteration < (count == 1 ? 1 : gain_iterations); ++iteration) {
        Samples next(count);
        for (std::size_t row = 0; row < count; ++row)
            for (std::size_t column = 0; column < count; ++column)
                next[row] += products[row][column] * std::conj(gains[column]);
        power = std::sqrt(power_of(next));
        if (!(power > 0))
            return gains = Samples(count);
        for (std::size_t row = 0; row < count; ++row)
            gains[row] = next[row] / static_cast<float>(power);
    }
    for (Sample& gain : gains)
        gain *= static_cast<float>(std::sqrt(power));
    return gains;
}

Sample weighted_square(Sample edge, double signal_power, double total_noise)
{
    const double noise = std::max(total_noise, signal_power / max_edge_snr);
    return dsp::squared(
        edge * static_cast<float>(
                   std::sqrt(signal_power / noise / (noise + edge_power_factor * signal_power))));
}

double power_of(const Samples& gains)
{
    return std::accumulate(gains.begin(), gains.end(), 0.0, [](double sum, Sample gain) {
        return sum + std::norm(std::complex<double>(gain));
    });
}

Samples combine_mrc(const Edges& edges, const Samples& gains)
{
    Samples combined(edges.size());
    const double power = power_of(gains);
    for (std::size_t antenna = 0; power > 0 && antenna < gains.size(); ++antenna) {
        const Sample weight = std::conj(gains[antenna]) / static_cast<float>(std::sqrt(power));
        for (int edge = 0; edge < edges.size(); ++edge)
            combined[edge] += weight * edges.antennas[antenna][edge];
    }
    return combined;
}

std::vector<float> measure_total_noise(const Edges& edges, double signal_power,
                                       std::vector<float> expected)
{
    // A longer reach measures better, and finds the start of a collision less sharply.
    constexpr int reach = 5;
    const auto antennas = static_cast<double>(edges.antennas.size());
    std::vector<double> totals(1);
    for (int edge = 0; edge < edges.size(); ++edge) {
        totals.push_back(totals.back());
        for (const Samples& values : edges.antennas)
            totals.back() += dsp::power_of(values[edge]) / antennas;
    }
    const double signal = edge_power_factor * signal_power / antennas;
    for (int edge = 0; edge < edges.size(); ++edge) {
        const int first = std::max(1, edge - reach);
        const int end = std::min(edges.size(), edge + reach + 1);
        const double noise = expected[edge];
        const double scatter =
            std::sqrt((noise * noise + 2 * signal * noise) / (end - first) / antennas) +
            signal_ripple * signal;
        const double excess = (totals[end] - totals[first]) / (end - first) - signal - noise;
        if (excess > interference_sigmas * scatter)
            expected[edge] += static_cast<float>(excess);
    }
    return expected;
}

} // namespace gr::chirphop::lr_fhss
