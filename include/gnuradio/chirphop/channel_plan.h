// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/band_rules.h>
#include <gnuradio/chirphop/multi_receiver.h>

#include <map>

namespace gr::chirphop {

/// A network's channels.
struct CHIRPHOP_API ChannelPlan {
    /// By the key of their lines in a plan file, which is their modem's name.
    std::map<std::string, std::vector<ChannelSpec>> channels;
    std::optional<int> sync_word;
    std::optional<FrequencyRange> transmit;
    std::string protocol{};           ///< that of its frames' payloads; empty if it names none
    std::vector<std::string> notes{}; ///< for the user, on how its file was read
    BandRules rules{};
    std::optional<BeaconFormat> beacon{};
    /// What its frames need besides, as options of the command without their dashes. The user's own
    /// come first.
    std::map<std::string, std::string> options{};

    /// For a plan that a program has made. Throws std::invalid_argument, naming the fix.
    void check() const;

    /// Adds another network's channels. If the two differ in their sync word, any is taken, and if
    /// in their protocol, that is `auto`. Bands for sending are joined if they touch; if they lie
    /// apart, there is none. Where both have rules, this plan's come first.
    void add(const ChannelPlan& other);

    /// The notes do not count.
    bool operator==(const ChannelPlan& other) const;
};

/// A channel that is there already gains the spreading factors.
CHIRPHOP_API void add_channel_to(std::vector<ChannelSpec>& channels, const ChannelSpec& added);

/// The plan in the text of a plan file or of its section of this name, in a packet forwarder's
/// global_conf.json, or in TinyGS's settings for a satellite. Throws std::invalid_argument.
CHIRPHOP_API ChannelPlan parse_plan(const std::string& text, const std::string& section = "");

/// A built-in plan by its name in any letter case, or else a file. Meshtastic-REGION-PRESET may end
/// in `:NAME`, for the slot of a primary channel with that name, or in `@SLOT`. A name with line
/// ends in it is taken as the text of a plan file.
CHIRPHOP_API ChannelPlan load_plan(const std::string& name);

CHIRPHOP_API std::vector<std::string> builtin_plan_names();

/// A plan with no channels, but with the rules and the beacon of a LoRaWAN region, such as EU868.
/// Nothing if the region is not known.
CHIRPHOP_API std::optional<ChannelPlan> region_named(const std::string& name);

/// The same, but it throws std::invalid_argument with the choices.
CHIRPHOP_API ChannelPlan known_region(const std::string& name);

/// The lines of a plan file that parse_plan() reads as this plan.
CHIRPHOP_API std::vector<std::string> lines_of(const ChannelPlan& plan);

} // namespace gr::chirphop
