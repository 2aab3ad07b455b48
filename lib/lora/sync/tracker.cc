// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/tracker.h"

#include <Eigen/Core>

namespace gr::chirphop::lora {
namespace {

using dsp::squared;
using Vector = Eigen::Matrix<double, Estimate::unknowns, 1>;
using Matrix = Eigen::Matrix<double, Estimate::unknowns, Estimate::unknowns>;

// The process noise: how an oscillator wanders. More follows worse ones, and lets more noise into
// the estimates. The last three are the standard deviations of random walks.
constexpr double phase_wander_a_symbol = 1e-3; // rad^2
constexpr double phase_wander_a_second = 0.1;  // rad^2
constexpr double cfo_wander = 0.5;             // Hz in a second
constexpr double drift_wander = 3;             // Hz/s in a second
constexpr double sfo_wander = 0.3e-6;          // in a second

/// No more is allowed for in one symbol, however long that is: these are bins, and bins a symbol.
/// Beyond them a prediction can miss the peak, and the filter swings.
constexpr double max_cfo_step = 0.1;
constexpr double max_drift_step = 0.02;

/// No real chirp matches the model better than this share of its power.
constexpr double model_error = 1.0 / 400;

// Standard deviations before the first measurement. Wider ones let noise move the first estimates.
constexpr double prior_phase_sigma = 1;   // turns: the phase is unknown
constexpr double prior_cfo_sigma = 0.5;   // bins
constexpr double prior_drift_share = 0.7; // of the largest drift
constexpr double prior_sto_sigma = 0.5;   // chips

Vector mean_of(const Estimate& e) { return {e.phase, e.cfo, e.drift, e.sto, e.sfo}; }
Matrix covariance_of(const Estimate& e) { return Matrix(e.covariance.data()); }

Estimate estimate_from(double anchor, const Vector& mean, const Matrix& covariance)
{
    Estimate estimate{anchor, mean[0], mean[1], mean[2], mean[3], mean[4]};
    Eigen::Map<Matrix>(estimate.covariance.data()) = (covariance + covariance.transpose()) / 2;
    return estimate;
}

/// left^-1 right, by Gauss-Jordan elimination with partial pivoting. Eigen's solvers are made for
/// large matrices, and take several times as long.
Matrix solve(const Matrix& left, const Matrix& right)
{
    constexpr int size = Estimate::unknowns;
    Eigen::Matrix<double, size, 2 * size, Eigen::RowMajor> both;
    both.leftCols<size>() = left;
    both.rightCols<size>() = right;
    for (int column = 0; column < size; ++column) {
        int pivot = column;
        for (int row = column + 1; row < size; ++row)
            pivot = std::abs(both(row, column)) > std::abs(both(pivot, column)) ? row : pivot;
        const Eigen::Matrix<double, 1, 2 * size> unit = both.row(pivot) * (1 / both(pivot, column));
        both.row(pivot) = both.row(column);
        for (int row = 0; row < size; ++row)
            both.row(row) -= double{both(row, column)} * unit;
        both.row(column) = unit;
    }
    return both.rightCols<size>();
}

/// Over t symbols: phase += cfo t + drift t^2 / 2, cfo += drift t, and sto += sfo t.
Matrix transition(double symbols)
{
    Matrix step = Matrix::Identity();
    step(0, 1) = step(1, 2) = step(3, 4) = symbols;
    step(0, 2) = symbols * symbols / 2;
    return step;
}

/// Turns of a segment's phase for a unit error of each unknown.
Vector sensitivity(const Segment& segment)
{
    const double t = segment.time;
    return {1, t, t * t / 2, -segment.frequency, -segment.frequency * t};
}

/// The slope and curvature of the log-likelihood.
struct Information {
    Vector gradient = Vector::Zero();
    Matrix curvature = Matrix::Zero();
};

/// Adds segments that share one phase, which is the model's unless `free_phase`.
///
/// A segment with the sum z and the sensitivity h adds w Im(z) 2 pi h to the gradient, and w (2
/// pi)^2 h h' times its share of |sum(z)| to the curvature, where w = probability 2 amplitude /
/// noise. A free phase is first removed from z, and its mean from h; w is then multiplied by I1 /
/// I0.
void add_group(Information& information, const Segment* first, const Segment* end, bool free_phase,
               double amplitude, double noise, double probability)
{
    std::complex<double> sum;
    double share = 0;
    Vector centre = Vector::Zero();
    for (const Segment* segment = first; segment != end; ++segment) {
        sum += segment->sum;
        share += segment->share;
        if (free_phase)
            centre += segment->share * sensitivity(*segment);
    }
    const double size = std::sqrt(std::norm(sum));
    if (size == 0)
        return;
    double weight = probability * 2 * amplitude / noise;
    std::complex<double> turn = 1;
    if (free_phase) {
        weight *= dsp::bessel_ratio(2 * amplitude * size / noise);
        turn = std::conj(sum) / size;
    }
    centre /= share;
    const double curvature_per_share = weight * size / share;
    for (const Segment* segment = first; segment != end; ++segment) {
        const Vector radians = dsp::two_pi * (sensitivity(*segment) - centre);
        information.gradient +=
            weight * (turn * std::complex<double>(segment->sum)).imag() * radians;
        information.curvature.noalias() +=
            (curvature_per_share * segment->share * radians) * radians.transpose();
    }
}

} // namespace

void measure_segments(Track& track, const dsp::SampleSource& samples)
{
    dsp::Buffer scratch;
    for (TrackedChirp& tracked : track)
        tracked.segments = tracked.probability > 0
                               ? measure_segments(samples, tracked.chirp, tracked.estimate, scratch)
                               : place_segments(tracked.chirp, tracked.estimate);
}

Tracker::Tracker(const SignalModel& model, Coherence coherence)
    : model_(model), coherence_(coherence)
{
    const double t = model.symbol_s();
    const double factor = coherence == Coherence::frame ? 1 : model.wander_scale;
    process_noise_ = {(phase_wander_a_symbol + phase_wander_a_second * t) / squared(dsp::two_pi),
                      std::min(factor * squared(cfo_wander * t) * t, squared(max_cfo_step)),
                      std::min(factor * squared(drift_wander * t * t) * t, squared(max_drift_step)),
                      0, squared(sfo_wander * model.chips()) * t};
    drift_decay_ = model.warm_up_s && coherence != Coherence::frame ? t / *model.warm_up_s : 0;
}

Tracker Tracker::frozen(const SignalModel& model, Coherence coherence)
{
    Tracker tracker(model, coherence);
    tracker.process_noise_ = {};
    tracker.drift_decay_ = 0;
    tracker.is_frozen_ = true;
    return tracker;
}

Estimate Tracker::prior(const Estimate& around) const
{
    const Vector mean{around.phase, around.cfo, 0, around.sto, model_.sfo_from_cfo(around.cfo)};
    const Vector spread{prior_phase_sigma, prior_cfo_sigma, prior_drift_share * model_.max_drift(),
                        prior_sto_sigma, model_.sfo_sigma * model_.chips()};
    return estimate_from(around.anchor, mean, spread.cwiseAbs2().asDiagonal());
}

Estimate Tracker::move(const Estimate& estimate, double symbols) const
{
    const Matrix step = transition(symbols);
    Matrix covariance = step * covariance_of(estimate) * step.transpose();
    covariance.diagonal() += std::abs(symbols) * Vector(process_noise_.data());
    covariance(2, 2) += std::abs(symbols) * squared(drift_decay_ * estimate.drift);
    return estimate_from(estimate.anchor + symbols * model_.samples(), step * mean_of(estimate),
                         covariance);
}

Estimate Tracker::advance(const Estimate& estimate, const Chirp& chirp) const
{
    Estimate next = move(estimate, static_cast<double>(chirp.length) / chirp.chips);
    next.phase += chirp.end_turns();
    return next;
}

Estimate Tracker::update(const Estimate& predicted, const TrackedChirp& measured) const
{
    if (is_frozen_ || measured.probability == 0)
        return predicted;
    const Segments& segments = measured.segments;
    const double noise = measured.noise + model_error * squared(measured.amplitude) + misfit_;

    const Segment* first = segments.data();
    const Segment* end = first + segments.size();
    const Segment* fold = coherence_ != Coherence::piece
                              ? end
                              : std::find_if(first, end, [](auto& s) { return s.after_fold; });
    Information information;
    for (const auto& [from, to] : {std::pair(first, fold), std::pair(fold, end)})
        add_group(information, from, to, coherence_ != Coherence::frame, measured.amplitude, noise,
                  measured.probability);

    // The Kalman update in information form, linearised at the estimate that was measured against.
    const Matrix before = covariance_of(predicted);
    const Matrix after = solve(Matrix::Identity() + before * information.curvature, before);
    const Vector offset = mean_of(predicted) - mean_of(measured.estimate);
    return estimate_from(predicted.anchor,
                         mean_of(predicted) +
                             after * (information.gradient - information.curvature * offset),
                         after);
}

void Tracker::smooth(Track& track, const dsp::SampleSource& samples) const
{
    measure_segments(track, samples);
    if (is_frozen_)
        return;
    std::vector<Estimate> fitted;
    std::vector<Estimate> predicted{prior(track.front().estimate)};
    for (const TrackedChirp& tracked : track) {
        fitted.push_back(update(predicted.back(), tracked));
        predicted.push_back(advance(fitted.back(), tracked.chirp));
    }

    // The RTS smoother's backward pass.
    for (std::size_t index = track.size() - 1; index-- > 0;) {
        const Chirp& chirp = track[index].chirp;
        const Estimate& next = predicted[index + 1];
        const Matrix own = covariance_of(fitted[index]);
        const Matrix step = transition(static_cast<double>(chirp.length) / chirp.chips);
        const Matrix gain = solve(covariance_of(next), step * own).transpose();
        fitted[index] = estimate_from(
            fitted[index].anchor,
            mean_of(fitted[index]) + gain * (mean_of(fitted[index + 1]) - mean_of(next)),
            own +
                gain * (covariance_of(fitted[index + 1]) - covariance_of(next)) * gain.transpose());
    }

    // Turning the sums is nearly as good as measuring them again.
    for (std::size_t index = 0; index < track.size(); ++index) {
        const Vector change = mean_of(fitted[index]) - mean_of(track[index].estimate);
        for (Segment& segment : track[index].segments)
            if (segment.sum != Sample{})
                segment.sum *= dsp::phasor(-sensitivity(segment).dot(change));
        track[index].estimate = fitted[index];
    }
}

} // namespace gr::chirphop::lora
