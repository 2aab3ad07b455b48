// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/sync/tracker.h"

namespace gr::chirphop::lora {

/// What changes in the tracking of a frame whose chirps each have an amplitude and a phase of
/// their own.
class Fading
{
public:
    /// An oscillator that wanders cannot be told from fading, so it is taken as steadier.
    static SignalModel model_for(SignalModel model);

    /// Gives each chirp its own amplitude, and tells the tracker how far the chirps are spread.
    void weigh(Track& track, const dsp::SampleSource& samples, Tracker& tracker);

    /// Improves the estimate of a chirp that has just been measured.
    static void update(TrackedChirp& tracked, const Tracker& tracker);

    /// What a faded chirp is still expected to have, in this noise.
    double faded_amplitude(double noise) const;

private:
    double median_amplitude_ = 0;
};

} // namespace gr::chirphop::lora
