// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/measure/baseband.h"

namespace gr::chirphop::survey {

/// Binary frequency-shift keying.
struct Tones {
    double bit_rate;
    double deviation_hz;
    double offset_hz; ///< of their middle, from the input's centre
    /// The first bits, with 1 for the higher tone.
    std::vector<bool> bits;
};

/// Nothing unless the frequency changes between two values, on a regular clock.
std::optional<Tones> tones_in(const Baseband& baseband);

} // namespace gr::chirphop::survey
