// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The plans Meshtastic-REGION[-PRESET][:CHANNEL NAME | @SLOT], which are worked out and not listed.

#include <gnuradio/chirphop/channel_plan.h>

namespace gr::chirphop {

bool is_meshtastic_plan(const std::string& name);

/// Throws std::invalid_argument, with the choices.
ChannelPlan meshtastic_plan(const std::string& name);

/// One for each region and each preset that it allows.
std::vector<std::string> meshtastic_plan_names();

} // namespace gr::chirphop
