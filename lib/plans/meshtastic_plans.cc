// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/meshtastic_plans.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "plans/names.h"
#include "protocols/meshtastic/presets.h"
#include "protocols/meshtastic/reader.h"
#include "text/spelling.h"
#include "text/text.h"

#include <fmt/format.h>

namespace gr::chirphop {
namespace {

using namespace protocols::meshtastic;

const std::string family = "meshtastic";

/// The one with the longest name that `letters` start with.
const Region& region_in(const std::string& letters)
{
    const Region* found = nullptr;
    std::vector<std::string> names;
    for (const Region& region : regions()) {
        names.push_back(region.name);
        if (letters.rfind(letters_of(region.name), 0) == 0 &&
            (found == nullptr || region.name.size() > found->name.size()))
            found = &region;
    }
    require(found != nullptr, "write Meshtastic-REGION-PRESET, with one of the regions {}",
            fmt::join(names, ", "));
    return *found;
}

const Preset& preset_in(const std::string& letters, const Region& region)
{
    const std::vector<std::string>& allowed = region.profile.presets;
    const std::string wanted = letters.empty()             ? lower_case(allowed.front())
                               : letters == "longmoderate" ? "longmod"
                                                           : letters;
    const auto preset = std::find_if(presets().begin(), presets().end(), [&](const Preset& each) {
        return lower_case(each.name) == wanted;
    });
    const std::string question = did_you_mean(letters, allowed);
    require(preset != presets().end() &&
                std::count(allowed.begin(), allowed.end(), preset->name) > 0,
            "Meshtastic's region {} has the presets {}{}", region.name, fmt::join(allowed, ", "),
            question.empty() ? "" : ": " + question);
    return *preset;
}

int slot_in(const std::string& ending, const Region& region, const Preset& preset)
{
    if (ending.empty() || ending.front() == ':')
        return region.slot_for(preset, ending.empty() ? "" : ending.substr(1));
    const int slot = parse_integer(ending.substr(1)).value_or(0);
    require(slot >= 1 && slot <= region.slots(preset), "{} in {} has the slots 1 to {}",
            preset.name, region.name, region.slots(preset));
    return slot;
}

/// Those of LoRaWAN's region in the same band, if there is one.
BandRules rules_of(const Region& region)
{
    const std::map<std::string, std::string> other_names{
        {"US", "US915"},  {"EU866", "EU868"}, {"EUN868", "EU868"},
        {"ANZ", "AU915"}, {"JP", "AS923-1"},  {"KR", "KR920"},
        {"RU", "RU864"},  {"IN", "IN865"},    {"CN", "CN470"}};
    const auto other = other_names.find(region.name);
    return region_named(other != other_names.end() ? other->second : region.name)
        .value_or(ChannelPlan{})
        .rules;
}

} // namespace

bool is_meshtastic_plan(const std::string& name) { return letters_of(name).rfind(family, 0) == 0; }

ChannelPlan meshtastic_plan(const std::string& name)
{
    const std::size_t ending = std::min(name.find_first_of(":@"), name.size());
    const std::string letters = letters_of(name.substr(0, ending)).substr(family.size());
    const Region& region = region_in(letters);
    const std::string preset_letters = letters.substr(letters_of(region.name).size());
    const Preset& preset = preset_in(preset_letters, region);
    const PlanLine& line = modem_named("lora").plan_line;
    const ChannelSpec channel{
        region.center_hz(preset, slot_in(name.substr(ending), region, preset)),
        line.exact_width_hz(region.bw_hz(preset)),
        {preset.sf}};
    return {{{line.key, {channel}}}, sync_word, std::nullopt, family, {}, rules_of(region)};
}

std::vector<std::string> meshtastic_plan_names()
{
    std::vector<std::string> names;
    for (const Region& region : regions())
        for (const std::string& preset : region.profile.presets)
            names.push_back(lower_case(fmt::format("{}-{}-{}", family, region.name, preset)));
    return names;
}

} // namespace gr::chirphop
