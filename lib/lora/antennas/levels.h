// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "lora/antennas/array.h"
#include "lora/demod/canceller.h"

namespace gr::chirphop::lora {

/// A frame as all the antennas have heard it.
struct ArrayLevels {
    /// The antennas' mean power, and the noise that gives the SNR of their combination.
    PowerLevels combined;
    double in_beam;      ///< the power there, on the scale of a Lock's amplitude squared
    double spread_chips; ///< how far its paths and its fading reach, on any antenna
    std::vector<AntennaReport> antennas; ///< none if there is only one
};

/// What is done with a frame's samples.
enum class Removal {
    none,    ///< it failed, and is only measured
    measure, ///< on all its paths
    cancel   ///< it is also subtracted from every antenna
};

/// Measures a frame on each antenna, with that antenna's own gains and paths. The demodulator is
/// settled, and the array is steered as it was for it.
ArrayLevels measure_on_antennas(AntennaArray& array, const Demodulator& demodulator,
                                Removal removal);

} // namespace gr::chirphop::lora
