// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/lr_fhss/receiver.h>

namespace gr::chirphop {

/// Frequencies that may be sent on.
struct FrequencyRange {
    double low_hz = 0;
    double high_hz = 0;

    bool holds(double freq_hz, double bw_hz) const
    {
        return freq_hz - bw_hz / 2 >= low_hz && freq_hz + bw_hz / 2 <= high_hz;
    }
};

/// A network's channels.
struct ChannelPlan {
    std::vector<lora::Channel> lora;
    std::vector<lr_fhss::Channel> lr_fhss;
    std::optional<int> sync_word;
    std::optional<FrequencyRange> transmit;
};

/// The plan in a file's text, or its section of this name. Throws std::invalid_argument.
ChannelPlan parse_plan(const std::string& text, const std::string& section = "");

/// A built-in plan by its name in any letter case, or else a file.
ChannelPlan load_plan(const std::string& name);

std::vector<std::string> builtin_plan_names();

} // namespace gr::chirphop
