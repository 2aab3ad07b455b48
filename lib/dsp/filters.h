// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

namespace gr::chirphop::dsp {

/// A Kaiser-windowed sinc at `time` samples from its centre. `cutoff` is in cycles a sample, and
/// the window reaches `half_length` samples to each side.
double windowed_sinc(double time, double cutoff, double half_length, double beta);

/// Interpolates a stream that is at least 1.5 times oversampled, to any other rate.
class Resampler
{
public:
    /// `step` is input samples for each output sample. Output n is at input time n step.
    explicit Resampler(double step);

    /// Appends to `out` all that these samples complete.
    void push(const Sample* samples, int count, Samples& out);

private:
    double step_;
    Samples pending_;
    std::int64_t pending_start_;
    std::int64_t produced_ = 0;
};

} // namespace gr::chirphop::dsp
