// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstddef>

namespace gr::chirphop {

// What every receiver asks of its input. Each throws std::invalid_argument with the fix.

void check_input(double rate_hz, std::size_t channels, int threads);
void check_channel(double rate_hz, double center_hz, double freq_hz, double bw_hz);

} // namespace gr::chirphop
