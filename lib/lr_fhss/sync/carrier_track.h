// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/format.h>

#include "dsp/maths.h"

namespace gr::chirphop::lr_fhss {

/// A Kalman filter for a frame's carrier frequency offset (CFO) and its drift, from hop to hop.
/// The CFO is in turns a bit, and the drift is its change in one bit.
struct CarrierTrack {
    double time = 0;
    double cfo = 0;
    double drift = 0;
    double cfo_variance = 0;
    double covariance = 0;
    double drift_variance = 0;
    /// Each hop misses the track: by the synthesiser's steps, and by the crystal's error on the
    /// hop's own offset.
    double hop_variance = dsp::squared(0.9 / bit_rate);
    /// The drift of a crystal that warms up dies away as exp(-settling_rate t). 0: it stays.
    double settling_rate = 0;

    /// The same track, at another time.
    CarrierTrack at(double when) const;

    /// The same track, with the uncertainty that a fading channel adds.
    CarrierTrack under_fading() const;

    /// The measurement update, from a hop that was cut out on this track. Returns the hop's
    /// residual CFO f: the mean of the posterior, whose logarithm is
    ///
    ///     ln I0(abs(sum of terms[k] exp(-j 2 pi harmonic f k))) - f^2 / (2 variance).
    ///
    /// `terms` hold, for each edge, a log-likelihood that is their sum's magnitude once they are
    /// turned back by `harmonic` times the CFO: 1 for known bits, 2 for squared unknown ones.
    double update(const Samples& terms, int harmonic);
};

} // namespace gr::chirphop::lr_fhss
