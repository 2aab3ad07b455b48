// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The lines of a plan file that give the band's rules and the beacon.

#include <gnuradio/chirphop/channel_plan.h>

#include <array>

namespace gr::chirphop {

constexpr std::array rule_keys{"sub-band", "longest-transmission", "listen-before-talk", "beacon"};

/// Takes a line with one of those keys. Throws std::invalid_argument.
void apply_rule(const std::string& key, const std::vector<std::string>& words, ChannelPlan& plan);

std::vector<std::string> rule_lines_of(const ChannelPlan& plan);

/// The sub-bands of `first` come before those of `second`, and the stricter of the other rules
/// holds.
BandRules joined_rules(BandRules first, const BandRules& second);

/// Throws std::invalid_argument.
void check_rules(const BandRules& rules);
void check_beacon(const BeaconFormat& beacon);

} // namespace gr::chirphop
