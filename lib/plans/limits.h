// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_plan.h>

#include "base/require.h"

namespace gr::chirphop {

/// A lower carrier is taken for a number that has lost its unit.
constexpr double min_carrier_hz = 1e6;
constexpr double max_carrier_hz = 1e11;
constexpr double min_width_hz = 1e3;

/// Each channel costs memory and CPU. The largest built-in plans have 80.
inline void check_channel_count(const ChannelPlan& plan)
{
    constexpr std::size_t max_channels = 128;
    std::size_t total = 0;
    for (const auto& [key, channels] : plan.channels)
        total += channels.size();
    require(total <= max_channels, "a plan has at most {} channels", max_channels);
}

/// What a plan may say of its frames, beyond their channels and their sync word.
inline const std::vector<std::string> plan_options{"implicit", "length",    "cr",       "no-crc",
                                                   "ldro",     "invert-iq", "satellite"};

} // namespace gr::chirphop
