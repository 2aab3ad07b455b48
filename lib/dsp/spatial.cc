// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/spatial.h"

#include "dsp/kernels.h"

#include <algorithm>

namespace gr::chirphop::dsp {

Gain combine(const PerAntenna& weights, const PerAntenna& values)
{
    Gain sum;
    for (std::size_t antenna = 0; antenna < weights.size(); ++antenna)
        sum += weights[antenna] * values[antenna];
    return sum;
}

void combine(Sample* out, const PerAntenna& weights, const AntennaRows& rows, int count)
{
    std::fill_n(out, count, Sample{});
    for (std::size_t antenna = 0; antenna < rows.size(); ++antenna) {
        const Sample weight(weights[antenna]);
        const Sample* in = rows[antenna];
        if (weight == Sample{})
            continue;
        for (int index = 0; index < count; ++index)
            out[index] += weight * in[index];
    }
}

double energy_of(const PerAntenna& values)
{
    double energy = 0;
    for (const Gain value : values)
        energy += std::norm(value);
    return energy;
}

void Covariance::add(const AntennaRows& rows, int count)
{
    // Longer sums in single precision would limit the depth of a null.
    constexpr int stride = 256;
    for (int first = 0; first < count; first += stride)
        for (int row = 0; row < antennas_; ++row)
            for (int column = 0; column <= row; ++column)
                sums_[row][column] += kernels().correlate(rows[row] + first, rows[column] + first,
                                                          std::min(stride, count - first));
    weight_ += count;
}

void Covariance::add(const PerAntenna& values, double weight)
{
    for (int row = 0; row < antennas_; ++row)
        for (int column = 0; column <= row; ++column)
            sums_[row][column] += weight * values[row] * std::conj(values[column]);
    weight_ += weight;
}

void Covariance::forget(double share)
{
    for (int row = 0; row < antennas_; ++row)
        for (int column = 0; column <= row; ++column)
            sums_[row][column] *= 1 - share;
    weight_ *= 1 - share;
}

Gain Covariance::at(int row, int column) const
{
    if (!(weight_ > 0))
        return 0;
    return (column <= row ? sums_[row][column] : std::conj(sums_[column][row])) / weight_;
}

PerAntenna Covariance::correlations(const PerAntenna& weights) const
{
    PerAntenna result(antennas_);
    for (int row = 0; row < antennas_; ++row)
        for (int column = 0; column < antennas_; ++column)
            result[row] += at(row, column) * std::conj(weights[column]);
    return result;
}

double Covariance::power(const PerAntenna& weights) const
{
    return combine(weights, correlations(weights)).real();
}

PerAntenna Covariance::strongest_beam() const
{
    // Power iteration from the strongest antenna. It is slow only where the choice matters little.
    constexpr int iterations = 8;
    int strongest = 0;
    for (int antenna = 1; antenna < antennas_; ++antenna)
        if (at(antenna, antenna).real() > at(strongest, strongest).real())
            strongest = antenna;
    PerAntenna weights(antennas_);
    weights[strongest] = 1;
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const PerAntenna next = correlations(weights);
        const double length = std::sqrt(energy_of(next));
        if (!std::isnormal(length))
            break;
        for (int antenna = 0; antenna < antennas_; ++antenna)
            weights[antenna] = std::conj(next[antenna]) / length;
    }
    return weights;
}

Whitener::Whitener(const Covariance& covariance)
{
    // An antenna with less than this share of its power left (-57 dB) is a copy: rounding errors
    // would be all that it adds.
    constexpr double min_new_share = 2e-6;
    const int antennas = covariance.antennas();
    for (int antenna = 0; antenna < antennas; ++antenna) {
        PerAntenna weights(antennas);
        weights[antenna] = 1;
        for (const PerAntenna& earlier : rows_) {
            const Gain predicted = covariance.correlations(earlier)[antenna];
            for (int index = 0; index < antenna; ++index)
                weights[index] -= predicted * earlier[index];
        }
        const double left = covariance.power(weights);
        const bool is_new = left > min_new_share * covariance.at(antenna, antenna).real() &&
                            std::isnormal(static_cast<float>(left));
        for (Gain& weight : weights)
            weight = is_new ? weight / std::sqrt(left) : 0;
        rows_.push_back(weights);
    }
}

PerAntenna Whitener::whiten(const PerAntenna& values) const
{
    PerAntenna outputs;
    for (const PerAntenna& weights : rows_)
        outputs.push_back(combine(weights, values));
    return outputs;
}

PerAntenna Whitener::on_antennas(const PerAntenna& weights) const
{
    PerAntenna result(rows_.size());
    for (std::size_t output = 0; output < rows_.size(); ++output)
        for (std::size_t antenna = 0; antenna <= output; ++antenna)
            result[antenna] += weights[output] * rows_[output][antenna];
    return result;
}

PerAntenna Whitener::best_beam(const PerAntenna& gains) const
{
    PerAntenna weights = whiten(gains);
    for (Gain& weight : weights)
        weight = std::conj(weight);
    return on_antennas(weights);
}

} // namespace gr::chirphop::dsp
