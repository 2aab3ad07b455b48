// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/demod/fading.h"

namespace gr::chirphop::lora {
namespace {

/// Paths and Doppler spread move a chirp's apparent time and frequency as noise of this multiple of
/// the power outside its bin would. More holds the track steadier, and follows a drift later.
constexpr double spread_weight = 3;
/// That power is taken as at least this share of the mean.
constexpr double min_spread_share = 0.01;

} // namespace

SignalModel Fading::model_for(SignalModel model)
{
    // Smaller shares slip less often, and learn a real drift later.
    constexpr double drift_share = 0.2;
    constexpr double sfo_share = 0.25;
    model.warm_up_s.reset();
    model.max_drift_hz_s *= drift_share;
    model.sfo_sigma *= model.carrier_hz != 0 ? sfo_share : 1;
    return model;
}

void Fading::weigh(Track& track, const dsp::SampleSource& samples, Tracker& tracker)
{
    measure_segments(track, samples);
    std::vector<double> amplitudes;
    std::vector<double> spreads;
    for (TrackedChirp& tracked : track) {
        const double share = static_cast<double>(tracked.chirp.length) / tracked.chirp.chips;
        tracked.amplitude = magnitude_of(tracked.segments, Coherence::symbol) / share;
        if (tracked.probability > 0 && tracked.chirp.length == tracked.chirp.chips) {
            amplitudes.push_back(tracked.amplitude);
            spreads.push_back(spread_of(tracked.segments, tracked.noise));
        }
    }
    median_amplitude_ = dsp::median(amplitudes);
    tracker.allow_for(spread_weight * std::max(dsp::median(spreads),
                                               min_spread_share * dsp::squared(median_amplitude_)));
}

void Fading::update(TrackedChirp& tracked, const Tracker& tracker)
{
    const Estimate predicted = tracked.estimate;
    tracked.amplitude = magnitude_of(tracked.segments, Coherence::symbol);
    tracked.estimate = tracker.update(predicted, tracked);
    // The rake follows the phase, so an update of the CFO must leave it as it is at mid-symbol.
    tracked.estimate.phase = predicted.phase + (predicted.cfo - tracked.estimate.cfo) / 2;
}

double Fading::faded_amplitude(double noise) const
{
    // This share of the median, but at least this SNR. Lower takes more noise for a chirp.
    constexpr double faded_share = 0.4;
    constexpr double min_faded_snr = 10;
    return std::max(faded_share * median_amplitude_, std::sqrt(min_faded_snr * noise));
}

} // namespace gr::chirphop::lora
