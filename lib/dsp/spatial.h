// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include "dsp/gain_fit.h"

#include <boost/container/static_vector.hpp>

#include <array>

/// Linear algebra across antennas that are sampled on one clock.
namespace gr::chirphop::dsp {

constexpr int max_antennas = 8;

/// One complex number for each antenna: a sample, the gains of a signal, or a beam's weights.
using PerAntenna = boost::container::static_vector<Gain, max_antennas>;

/// The same stretch of samples from each antenna.
using AntennaRows = boost::container::static_vector<const Sample*, max_antennas>;

/// sum(weights[a] values[a]). Weights are stored already conjugated.
Gain combine(const PerAntenna& weights, const PerAntenna& values);

/// The same for each of `count` samples. `out` is none of the rows.
void combine(Sample* out, const PerAntenna& weights, const AntennaRows& rows, int count);

/// The length of a vector, squared.
double energy_of(const PerAntenna& values);

/// R = mean(x x'), for the vectors x that have been added.
class Covariance
{
public:
    explicit Covariance(int antennas) : antennas_(antennas) {}

    void add(const AntennaRows& rows, int count);
    void add(const PerAntenna& values, double weight = 1);

    /// Takes this share of their weight from all vectors so far, for a running mean.
    void forget(double share);

    int antennas() const { return antennas_; }
    Gain at(int row, int column) const;

    /// R conj(weights): the correlation of each antenna with the beam of these weights.
    PerAntenna correlations(const PerAntenna& weights) const;

    /// The power in that beam.
    double power(const PerAntenna& weights) const;

    /// The unit weights whose beam has the most power: the conjugate of R's principal eigenvector.
    PerAntenna strongest_beam() const;

private:
    int antennas_;
    double weight_ = 0;
    std::array<std::array<Gain, max_antennas>, max_antennas> sums_{}; ///< the lower triangle
};

/// The matrix W with W R W' = I, by Gram-Schmidt: output a is antenna a, less what the earlier
/// antennas predict of it, at unit power. So a source of R that comes from one direction is nulled
/// in all outputs but one. An antenna that is silent, or a copy of others, has an output of zero.
class Whitener
{
public:
    explicit Whitener(const Covariance& covariance);

    /// The weights that make one output.
    const PerAntenna& row(int output) const { return rows_[output]; }

    PerAntenna whiten(const PerAntenna& values) const;

    /// The weights on the antennas that are the same as these weights on the outputs.
    PerAntenna on_antennas(const PerAntenna& weights) const;

    /// h' R^-1: the weights that give a signal of the gains h its best SINR. They are those of
    /// maximum-ratio combining (MRC) if the antennas' noises are independent.
    PerAntenna best_beam(const PerAntenna& gains) const;

private:
    boost::container::static_vector<PerAntenna, max_antennas> rows_;
};

} // namespace gr::chirphop::dsp
