// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/gain_predictor.h"

#include "dsp/maths.h"

#include <array>

namespace gr::chirphop::lora {
namespace {

/// A fading gain is predicted from this many samples. More average out more noise in slow fading;
/// the work grows with the cube.
constexpr int order = 6;
/// A steady gain is averaged over this many. More gain nothing, and make long frames slower.
constexpr int steady_order = 48;
/// No sample is taken as better than this share of the power, since the correlation is only a
/// model.
constexpr double min_noise_share = 1e-3;
/// Samples closer than this, in symbols, are of the same symbol.
constexpr double same_time = 0.1;

/// Calls `visit` for the `count` samples that are nearest to `time`, but not at it.
template <typename Visit>
void for_nearest(const std::vector<GainSample>& samples, double time, int count, Visit visit)
{
    auto later = std::partition_point(samples.begin(), samples.end(), [&](const GainSample& each) {
        return each.time < time - same_time;
    });
    auto earlier = std::make_reverse_iterator(later);
    if (later != samples.end() && later->time < time + same_time)
        ++later;
    for (; count > 0 && (earlier != samples.rend() || later != samples.end()); --count) {
        const bool takes_earlier =
            later == samples.end() ||
            (earlier != samples.rend() && time - earlier->time <= later->time - time);
        visit(takes_earlier ? *earlier++ : *later++);
    }
}

GainPrediction average(const std::vector<GainSample>& samples, double time, double power)
{
    dsp::Gain sum;
    double precision = 1 / power;
    for_nearest(samples, time, steady_order, [&](const GainSample& sample) {
        sum += sample.gain / sample.noise;
        precision += 1 / sample.noise;
    });
    return {sum / precision, 1 / precision};
}

} // namespace

GainPrediction predict_gain(const std::vector<GainSample>& samples, double time, double power,
                            double doppler)
{
    if (doppler == 0)
        return average(samples, time, power);
    const auto correlation = [&](double symbols) {
        return power * std::exp(-dsp::squared(M_PI * doppler * symbols));
    };

    // mean = r' R^-1 y and variance = power - r' R^-1 r. R = L L' is factored row by row, and each
    // row gives one innovation of L^-1 y and one weight of L^-1 r.
    std::array<std::array<double, order>, order> lower;
    std::array<double, order> times;
    std::array<double, order> weights;
    std::array<dsp::Gain, order> innovations;
    GainPrediction prediction{0, power};
    int row = 0;
    for_nearest(samples, time, order, [&](const GainSample& sample) {
        double rest = power + sample.noise + min_noise_share * power;
        double weight = correlation(sample.time - time);
        dsp::Gain innovation = sample.gain;
        for (int column = 0; column < row; ++column) {
            double entry = correlation(sample.time - times[column]);
            for (int inner = 0; inner < column; ++inner)
                entry -= lower[row][inner] * lower[column][inner];
            entry /= lower[column][column];
            lower[row][column] = entry;
            rest -= entry * entry;
            weight -= entry * weights[column];
            innovation -= entry * innovations[column];
        }
        lower[row][row] = std::sqrt(rest);
        times[row] = sample.time;
        weights[row] = weight / lower[row][row];
        innovations[row] = innovation / lower[row][row];
        prediction.mean += weights[row] * innovations[row];
        prediction.variance -= dsp::squared(weights[row]);
        ++row;
    });
    return prediction;
}

} // namespace gr::chirphop::lora
