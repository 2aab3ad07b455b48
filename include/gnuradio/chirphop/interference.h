// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>

#include <cstdint>
#include <string>
#include <vector>

namespace gr::chirphop {

/// What the front end has taken out of the channels since the start. Times are summed over all
/// channels and antennas.
struct CHIRPHOP_API Interference {
    double listened_s = 0;
    double carriers_s = 0; ///< with carriers or narrow-band bursts notched out
    double chirps_s = 0;   ///< with foreign chirps subtracted
    double blanked_s = 0;  ///< lost to clicks and wide-band bursts
    std::int64_t gain_steps = 0;

    struct Carrier {
        double freq_hz;
        double power_dbfs; ///< the mean over about the last minute
    };
    std::vector<Carrier> carriers; ///< the strongest three at most, strongest first

    Interference& operator+=(const Interference& other);

    /// For a status line, as in "carriers 40 % (868.13 MHz at -31 dBFS), clicks and bursts 2 %".
    /// Empty if nothing worth telling was removed.
    std::string text() const;
};

} // namespace gr::chirphop
