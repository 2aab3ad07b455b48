// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <cstdint>

namespace gr::chirphop::dsp {

/// Changes a stream's rate by up to some hundred ppm. The delay then moves so slowly that one
/// filter serves a run of samples, which makes this much cheaper than a Resampler.
class RateTrimmer
{
public:
    /// `step` is input samples for each output sample. Output n is at input time n step.
    explicit RateTrimmer(double step);

    /// For the outputs that follow.
    void set_step(double step);

    /// Replaces the samples by all that they complete.
    void process(Samples& samples);

    /// So many zeros bring out all that is held back.
    static constexpr int flush_samples = 32;

private:
    double step_;
    Samples pending_;
    std::int64_t pending_start_;
    double origin_ = 0;         ///< the input time of the first output with this step
    std::int64_t produced_ = 0; ///< with this step
};

} // namespace gr::chirphop::dsp
