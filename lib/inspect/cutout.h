// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/recording.h>

#include "dsp/maths.h"

namespace gr::chirphop::inspect {

/// Where a signal lies in a recording.
struct Place {
    double start_s;
    double end_s;
    double offset_hz; ///< of its carrier from the recording's centre, at its start
    double bw_hz;
    double doppler_hz_s = 0; ///< by which a Doppler shift moves that
};

/// A signal with some time around it, as the measurements need it.
struct Cutout {
    Place place;
    /// With its carrier at 0 Hz, and filtered to 1.5 times its bandwidth.
    Samples samples{};
    double rate_hz = 0;
    double first_s = 0; ///< the time of the first sample

    /// The power of the whole input while the signal lasts, from the lowest frequency up.
    std::vector<float> spectrum{};
    double input_rate_hz = 0;
    /// Of the samples while it lasts, those at the full scale of a recording of integers.
    double clipped_share = 0;

    /// The nearest that it has, or its end.
    std::size_t sample_at(double time_s) const;
    /// From the signal's start.
    double time_of(double sample) const { return first_s + sample / rate_hz - place.start_s; }
};

Cutout cut_out(const std::string& path, Metadata given, const Place& place);

inline double to_step(double value, double step)
{
    return std::round(value / step) / (1 / step) + 0.0;
}

/// In decibels, to a tenth. Silence is -200.
inline double level_db(double power) { return to_step(dsp::to_db(std::max(1e-20, power)), 0.1); }

} // namespace gr::chirphop::inspect
