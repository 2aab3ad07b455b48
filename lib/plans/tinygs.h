// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/channel_plan.h>

namespace gr::chirphop {

/// The plan in the JSON with which TinyGS sets a station's radio to one satellite. Nothing if the
/// JSON is of another kind. Throws std::invalid_argument.
std::optional<ChannelPlan> parse_tinygs(const std::string& text);

} // namespace gr::chirphop
