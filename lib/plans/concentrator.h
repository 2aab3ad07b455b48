// SPDX-License-Identifier: GPL-3.0-or-later

// The settings of Semtech's SX1301 and SX1302 concentrators, as a packet forwarder's
// global_conf.json and a Basics Station's server give them.

#pragma once

#include <gnuradio/chirphop/channel_plan.h>

#include <nlohmann/json_fwd.hpp>

namespace gr::chirphop {

/// What is done about a channel that is incomplete or wrong. One that is left out gets a note.
enum class BadChannel { refuse, leave_out };

/// Adds the enabled channels of one concentrator that the plan does not have yet. Throws
/// std::invalid_argument if one is malformed, or if the plan would have too many, and then leaves
/// the plan as it was.
void add_concentrator_channels(const nlohmann::json& concentrator, ChannelPlan& plan,
                               BadChannel bad = BadChannel::refuse);

/// The plan in the text of a global_conf.json. Throws std::invalid_argument.
ChannelPlan parse_global_conf(const std::string& text);

} // namespace gr::chirphop
