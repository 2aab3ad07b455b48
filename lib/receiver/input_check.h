// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace gr::chirphop {

/// A channel does not fit into the input. It may, once the radio is retuned.
struct OutOfBand : std::invalid_argument {
    OutOfBand(const std::string& message, double channel_hz)
        : std::invalid_argument(message), freq_hz(channel_hz)
    {
    }

    double freq_hz;
};

// What every receiver asks of its input. Each throws std::invalid_argument with the fix.

void check_input(double rate_hz, std::size_t channels, int threads);
void check_channel(double rate_hz, double center_hz, double freq_hz, double bw_hz);

} // namespace gr::chirphop
