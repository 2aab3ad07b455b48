// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sim/channel.h"

namespace gr::chirphop::sim {

/// Throws std::invalid_argument unless the interferers fit into this sample rate.
void check_interferers(const std::vector<Interferer>& interferers, double rate_hz);

/// Adds the interferers to each antenna's recording, whose noise has unit power and whose wanted
/// channel of `bw_hz` lies at its centre.
void disturb(std::vector<Samples>& antennas, double rate_hz, double bw_hz,
             const std::vector<Interferer>& interferers, Random& random);

} // namespace gr::chirphop::sim
