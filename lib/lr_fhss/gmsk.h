// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The waveform of an SX1261, as measured. Times are in bits from the start of the first one.

#include <gnuradio/chirphop/lr_fhss/transmitter.h>

namespace gr::chirphop::lr_fhss {

/// Plain carrier before the first bit.
constexpr double lead_in = 2.8;
/// The frequency changes this far into a hop's first guard bit.
constexpr double retune_time = 0.62;
/// The transceiver stops this much before the end of its last bit.
constexpr double early_stop = 0.45;

/// The amplitude at this distance from a retuning or from an end of the frame.
double ramp(double distance);

/// The phase of some bits: a quarter turn up for a 1, and down for a 0.
class Gmsk
{
public:
    explicit Gmsk(const Bits& bits);

    /// It stays as it is before the first bit and after the last.
    double turns(double time) const;

private:
    std::vector<double> corners_; ///< the unsmoothed phase at each bit's edge
};

} // namespace gr::chirphop::lr_fhss
