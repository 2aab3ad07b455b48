// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "lr_fhss/noise_field.h"

namespace gr::chirphop::lr_fhss {

/// How each of several antennas hears one frame, from its hops with known bits.
class AntennaGains
{
public:
    /// Adds a hop's gains on the outputs of its whitening. Their errors have the power
    /// 1 / `precision`.
    void add(const Whitening& whitening, const Samples& output_gains, double precision);

    /// The mean gain on each antenna, up to a common phase. Empty before the first hop.
    dsp::PerAntenna steering() const;

    /// The SNRs are for the noise in this many narrow channels.
    std::vector<AntennaReport> reports(double channels) const;

private:
    /// Weighted sums over the hops.
    struct Sums {
        dsp::Gain gain;
        dsp::Gain against_first;
        double power = 0;
        double error = 0; ///< the share of `power` that noise has made
        double noise = 0;
    };

    std::vector<Sums> antennas_;
    double weight_ = 0;
};

} // namespace gr::chirphop::lr_fhss
