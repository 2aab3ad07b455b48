// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/waveform.h>

#include "dsp/history.h"

namespace gr::chirphop {

/// How a channel samples the air.
struct Sampling {
    double rate_hz;
    double center_hz;
    double start_s; ///< the time of its sample 0 in the input

    double sample_at(double time_s) const { return (time_s - start_s) * rate_hz; }
};

/// A decoded frame made again, as a channel of another modem has sampled it.
struct RebuiltFrame {
    std::int64_t first;   ///< the channel's sample at which the waveform starts
    Waveform waveform;    ///< of unit power
    double offset_hz = 0; ///< by which the waveform is still to be shifted
    /// The shortest time that gets a gain of its own. Other signals within its inverse, in hertz,
    /// are
    /// partly subtracted with the frame.
    double steady_s = 0;
    /// The waveform's samples at which the transmitter retunes, so that its phase jumps.
    std::vector<std::int64_t> retunings{};
};

/// Fits the frame's gain and remaining frequency error to the samples, and subtracts it. Where
/// the frame is wrong or lies outside the channel, that gain comes out near 0.
void subtract(const RebuiltFrame& rebuilt, double rate_hz, dsp::History& history);

} // namespace gr::chirphop
