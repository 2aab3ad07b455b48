// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "dsp/maths.h"

namespace gr::chirphop {

/// The mean of the antennas' powers. There must be at least one.
inline double mean_power_dbfs(const std::vector<AntennaReport>& antennas)
{
    double sum = 0;
    for (const AntennaReport& antenna : antennas)
        sum += dsp::from_db(antenna.power_dbfs);
    return dsp::to_db(sum / static_cast<double>(antennas.size()));
}

} // namespace gr::chirphop
