// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

namespace gr::chirphop {

/// How a transmitter block puts frames on its output.
struct BurstConfig {
    double rate_hz = 0;
    double amplitude = 1;
    double gap_s = 0; ///< silence at the end of each burst
    bool continuous =
        false; ///< zeros between bursts, for simulations and radios without burst mode
};

} // namespace gr::chirphop
