// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace gr::chirphop {

/// A channel does not fit into the input. It may, once the radio is retuned.
struct OutOfBand : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

// What every receiver asks of its input. Each throws std::invalid_argument with the fix.

void check_input(double rate_hz, std::size_t channels, int threads);
void check_channel(double rate_hz, double center_hz, double freq_hz, double bw_hz);

} // namespace gr::chirphop
