// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/sync/carrier_track.h"

#include "dsp/kernels.h"

namespace gr::chirphop::lr_fhss {
namespace {

using dsp::squared;

/// Fading makes a hop miss the track by this much, and so misleads a drift measured on the headers.
constexpr double fading_variance = squared(3.5 / bit_rate);
constexpr double fading_drift_variance = squared(25 / squared(bit_rate));
/// The drift changes by about 4 Hz/s in a second, as a satellite's does.
constexpr double drift_process_noise = squared(4 / squared(bit_rate)) / bit_rate;
/// A settling drift changes as predicted, to within this share of the change. More follows a
/// crystal that settles otherwise, and averages over fewer hops.
constexpr double settling_error = 0.4;
/// The posterior is sampled this many times in a standard deviation of the prior, and at least so
/// finely that a step turns the hop's end by `max_step_turns`. Finer steps cost time.
constexpr double steps_per_sigma = 3;
constexpr double max_step_turns = 0.04;
/// It is sampled out to this many standard deviations, but in no more steps to each side than this.
constexpr double search_sigmas = 4.5;
constexpr int max_steps = 150;

} // namespace

CarrierTrack CarrierTrack::at(double when) const
{
    const double step = when - time;
    // Of the drift, `decay` is left after the step, and it has moved the CFO for `lever` bits.
    const double decay = std::exp(-settling_rate * step);
    const double lever = settling_rate == 0 ? step : (1 - decay) / settling_rate;
    const double process_noise =
        drift_process_noise * std::abs(step) + squared(settling_error * (1 - decay) * drift);
    return {when,
            cfo + drift * lever,
            drift * decay,
            cfo_variance + 2 * lever * covariance +
                lever * lever * (drift_variance + process_noise / 3),
            decay * (covariance + lever * drift_variance) + lever * process_noise / 2,
            decay * decay * drift_variance + process_noise,
            hop_variance,
            settling_rate};
}

CarrierTrack CarrierTrack::under_fading() const
{
    CarrierTrack track = *this;
    track.cfo_variance += fading_variance;
    track.drift_variance += fading_drift_variance;
    track.hop_variance += fading_variance;
    return track;
}

double CarrierTrack::update(const Samples& terms, int harmonic)
{
    const auto count = static_cast<int>(terms.size());
    const double variance = cfo_variance + hop_variance;
    const double step = std::min(std::sqrt(variance) / steps_per_sigma, max_step_turns / count);
    const int reach =
        std::min(max_steps, static_cast<int>(search_sigmas * std::sqrt(variance) / step));
    std::vector<double> scores;
    for (int index = -reach; index <= reach; ++index) {
        const Sample sum =
            dsp::kernels().mix_sum(terms.data(), count, {0, -harmonic * index * step, 0});
        scores.push_back(dsp::log_bessel(dsp::magnitude_of(sum)) -
                         squared(index * step) / (2 * variance));
    }
    const double top = scores[dsp::index_of_max(scores)];
    double total = 0;
    double mean = 0;
    double square = 0;
    for (int index = -reach; index <= reach; ++index) {
        const double weight = std::exp(scores[index + reach] - top);
        total += weight;
        mean += weight * index * step;
        square += weight * squared(index * step);
    }
    mean /= total;
    // A hop after the end of the input has no noise, and tells nothing.
    if (!std::isfinite(mean))
        return 0;

    // This is the Kalman update that gives the same mean and variance. The grid adds step^2 / 12.
    const double variance_drop =
        std::max(0.0, variance - (square / total - mean * mean) - step * step / 12);
    const double cfo_gain = cfo_variance / variance;
    const double drift_gain = covariance / variance;
    cfo += cfo_gain * mean;
    drift += drift_gain * mean;
    cfo_variance -= cfo_gain * cfo_gain * variance_drop;
    covariance -= cfo_gain * drift_gain * variance_drop;
    drift_variance -= drift_gain * drift_gain * variance_drop;
    return mean;
}

} // namespace gr::chirphop::lr_fhss
