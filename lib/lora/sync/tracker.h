// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/sync/segments.h"

namespace gr::chirphop::lora {

/// A chirp of the frame being received.
struct TrackedChirp {
    Chirp chirp;
    Estimate estimate;
    double probability = 1; ///< the probability that its value is right
    double amplitude = 0;   ///< as expected
    double noise = 0;       ///< power in one bin, other signals included
    Segments segments;      ///< as last measured, against `estimate`
};

using Track = std::vector<TrackedChirp>;

/// Measures every chirp of a track against its estimate.
void measure_segments(Track& track, const dsp::SampleSource& samples);

/// A Kalman filter and Rauch-Tung-Striebel (RTS) smoother for phase, CFO, drift, STO and SFO.
///
/// A small error in any of the five turns each segment of a known chirp by a known angle: the
/// carrier's errors in proportion to the segment's time, the timing's to its frequency. The same
/// linear model serves every coherence; a phase that is not continuous is fitted and removed.
class Tracker
{
public:
    Tracker(const SignalModel& model, Coherence coherence);

    /// One that learns nothing: it only carries an estimate forward, as if that were exact.
    static Tracker frozen(const SignalModel& model, Coherence coherence);

    bool is_frozen() const { return is_frozen_; }
    Coherence coherence() const { return coherence_; }

    /// From now on, adds this power to the noise of every measurement.
    void allow_for(double misfit) { misfit_ = misfit; }

    /// The estimate of the chirp after `chirp`.
    Estimate advance(const Estimate& estimate, const Chirp& chirp) const;

    /// The estimate `symbols` whole chirps later, or earlier if negative.
    Estimate move(const Estimate& estimate, double symbols) const;

    /// Improves `predicted` with the segments of `measured`.
    Estimate update(const Estimate& predicted, const TrackedChirp& measured) const;

    /// Measures every chirp of a track, and fits all the estimates to all of them.
    void smooth(Track& track, const dsp::SampleSource& samples) const;

private:
    /// What is known of a frame before it is measured, near the guess `around`.
    Estimate prior(const Estimate& around) const;

    SignalModel model_;
    Coherence coherence_;
    std::array<double, Estimate::unknowns> process_noise_; ///< variance gained in a symbol
    double drift_decay_; ///< the share of itself by which the drift may change in a symbol
    double misfit_ = 0;
    bool is_frozen_ = false;
};

} // namespace gr::chirphop::lora
