// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/channel_plan.h>

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "builtin_plans.h"
#include "plans/concentrator.h"
#include "plans/limits.h"
#include "plans/meshtastic_plans.h"
#include "plans/names.h"
#include "plans/rule_lines.h"
#include "plans/tinygs.h"
#include "plans/words.h"
#include "settings/option_values.h"
#include "text/key_value_file.h"
#include "text/spelling.h"
#include "text/text.h"

#include <fmt/format.h>

#include <climits>
#include <filesystem>
#include <set>

namespace gr::chirphop {
namespace {

using Words = std::vector<std::string>;

/// Empty unless the word is a spreading factor, or a range of them.
std::vector<int> sfs_in(const std::string& word)
{
    const std::string range = word.substr(lower_case(word).rfind("sf", 0) == 0 ? 2 : 0);
    const std::size_t dash = range.find('-');
    const int first = parse_integer(range.substr(0, dash)).value_or(0);
    const int last = parse_integer(range.substr(dash + 1)).value_or(0);
    std::vector<int> sfs;
    for (int sf = first; lora::min_sf <= sf && sf <= last && last <= lora::max_sf; ++sf)
        sfs.push_back(sf);
    return sfs;
}

/// Takes the spreading factors from `next` on, as in "7,8" or "7 9-12", and moves past them.
std::vector<int> take_sfs(const Words& words, std::size_t& next)
{
    // A number this small is meant as a spreading factor, and not as a frequency.
    constexpr int max_mistaken_sf = 99;
    std::set<int> sfs;
    for (; next < words.size(); ++next) {
        const std::vector<int> more = sfs_in(words[next]);
        if (more.empty() && !sfs.empty() &&
            parse_integer(words[next]).value_or(INT_MAX) > max_mistaken_sf)
            break;
        require(!more.empty(), "'{}' is no spreading factor from 5 to 12, or range such as 7-12",
                words[next]);
        sfs.insert(more.begin(), more.end());
    }
    return {sfs.begin(), sfs.end()};
}

/// A plan file's word for them: 7-12, or 7,9.
std::string sfs_text(const std::vector<int>& sfs)
{
    const bool is_range = sfs.back() - sfs.front() + 1 == static_cast<int>(sfs.size());
    return is_range ? fmt::format("{}-{}", sfs.front(), sfs.back())
                    : fmt::to_string(fmt::join(sfs, ","));
}

/// The modems that have lines of their own.
std::vector<const Modem*> listed_modems()
{
    std::vector<const Modem*> listed;
    for (const Modem& modem : modems())
        if (modem.plan_line.key == modem.name)
            listed.push_back(&modem);
    return listed;
}

void add_channels(const PlanLine& line, const Words& words, std::vector<ChannelSpec>& channels)
{
    std::size_t next = 1;
    const std::vector<int> sfs =
        line.has_sfs && words.size() > 2 ? take_sfs(words, next) : std::vector<int>{};
    require(next < words.size() && line.has_sfs != sfs.empty(),
            "write {} = WIDTH {}FREQUENCY..., as in {}", line.key, line.has_sfs ? "SFS " : "",
            line.example);
    const double bw_hz = line.exact_width_hz(hertz_in(words[0], min_width_hz));
    for (; next < words.size(); ++next)
        channels.push_back({hertz_in(words[next], min_carrier_hz), bw_hz, sfs});
}

/// The first name of each.
Words section_names(const std::string& text)
{
    Words names;
    for (const KeyValue& setting : parse_key_values(text))
        if (const std::string name = words_in(setting.section).front();
            names.empty() || names.back() != name)
            names.push_back(name);
    return names;
}

void apply(const KeyValue& setting, ChannelPlan& plan)
{
    const Words words = words_in(setting.value);
    Words keys;
    for (const Modem* modem : listed_modems())
        keys.push_back(modem->name);
    if (std::count(keys.begin(), keys.end(), setting.key) > 0) {
        add_channels(modem_named(setting.key).plan_line, words, plan.channels[setting.key]);
    } else if (setting.key == "transmit") {
        require(words.size() == 2 &&
                    hertz_in(words[0], min_carrier_hz) < hertz_in(words[1], min_carrier_hz),
                "write transmit = LOWEST HIGHEST, as in 863M 870M");
        plan.transmit = {hertz_in(words[0], 0), hertz_in(words[1], 0)};
    } else if (setting.key == "region") {
        const ChannelPlan region = known_region(setting.value);
        plan.rules = joined_rules(plan.rules, region.rules);
        plan.beacon = plan.beacon ? plan.beacon : region.beacon;
    } else if (std::count(rule_keys.begin(), rule_keys.end(), setting.key) > 0) {
        apply_rule(setting.key, words, plan);
    } else if (setting.key == "option") {
        require(!words.empty() && words.size() <= 2 &&
                    std::count(plan_options.begin(), plan_options.end(), words[0]) > 0,
                "write option = NAME VALUE, with one of {}", fmt::join(plan_options, ", "));
        plan.options[words[0]] = words.size() == 2 ? words[1] : "";
    } else if (setting.key == "protocol") {
        plan.protocol = lower_case(setting.value);
        protocol_named(plan.protocol); // refuses an unknown one
    } else {
        require(setting.key != "band-id",
                "The Things Network's YAML plans are not read: name a built-in plan, or the "
                "global_conf.json that its console makes for a gateway");
        keys.insert(keys.end(), {"sync-word", "transmit", "protocol", "region", "option"});
        keys.insert(keys.end(), rule_keys.begin(), rule_keys.end());
        require(setting.key == "sync-word" || !may_be_secret(setting.key, setting.value),
                "it is no setting of a plan: write NAME = VALUE");
        if (setting.key != "sync-word")
            throw unknown_name("key", setting.key, keys);
        plan.sync_word = parse_integer(setting.value);
        require(plan.sync_word >= 0 && plan.sync_word <= 0xFF,
                "a sync word is one byte, as in 0x34");
        if (const std::string warning = decimal_warning(setting.value, plan.sync_word.value_or(0));
            !warning.empty())
            plan.notes.push_back(fmt::format("line {}: sync-word {}", setting.line, warning));
    }
    check_channel_count(plan);
}

bool is_named(const KeyValue& setting, const std::string& name)
{
    const Words names = words_in(setting.section);
    return std::any_of(names.begin(), names.end(), [&](const std::string& each) {
        return letters_of(each) == letters_of(name);
    });
}

/// JSON starts with an object or a comment, and no line of a plan file does.
bool is_json(const std::string& text)
{
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    return first != std::string::npos && (text[first] == '{' || text[first] == '/');
}

} // namespace

ChannelPlan parse_plan(const std::string& text, const std::string& section)
{
    if (is_json(text)) {
        const std::optional<ChannelPlan> satellite = parse_tinygs(text);
        return satellite ? *satellite : parse_global_conf(text);
    }
    ChannelPlan plan;
    const std::vector<KeyValue> settings = parse_key_values(text);
    for (const KeyValue& setting : settings) {
        try {
            require(!section.empty() || setting.section == settings.front().section,
                    "a second plan starts here: keep one to a file");
            if (section.empty() || is_named(setting, section))
                apply(setting, plan);
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(fmt::format("line {}: {}", setting.line, error.what()));
        }
    }
    require(!plan.channels.empty(),
            "there is no channel: add a line such as lora = 125k 7-12 868.1M");
    return plan;
}

ChannelPlan load_plan(const std::string& name)
{
    if (name.find('\n') != std::string::npos)
        return parse_plan(name);
    for (const KeyValue& setting : parse_key_values(builtin_plans))
        if (is_named(setting, name))
            return parse_plan(builtin_plans, name);
    std::error_code ignored;
    if (!std::filesystem::exists(name, ignored)) {
        if (is_meshtastic_plan(name))
            return meshtastic_plan(name);
        Words names = builtin_plan_names();
        if (lower_case(name) != "auto") // which is a search, where a receiver is given it
            names.emplace_back("auto");
        const std::string question = did_you_mean(name, names);
        throw std::invalid_argument(
            fmt::format("unknown plan '{}': {} a file, or one of {}, or Meshtastic-REGION-PRESET",
                        name, question.empty() ? "name" : question + " Name",
                        fmt::join(section_names(builtin_plans), ", ")));
    }
    const std::string text = read_text_file(name);
    try {
        ChannelPlan plan = parse_plan(text);
        for (std::string& note : plan.notes)
            note.insert(0, name + ": ");
        return plan;
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(name + ": " + error.what());
    }
}

std::optional<ChannelPlan> region_named(const std::string& name)
{
    std::optional<ChannelPlan> region;
    for (const KeyValue& setting : parse_key_values(builtin_regions))
        if (is_named(setting, name))
            apply_rule(setting.key, words_in(setting.value), region ? *region : region.emplace());
    return region;
}

ChannelPlan known_region(const std::string& name)
{
    if (std::optional<ChannelPlan> region = region_named(name))
        return *region;
    throw unknown_name("region", name, section_names(builtin_regions));
}

std::vector<std::string> builtin_plan_names()
{
    Words names = section_names(builtin_plans);
    for (std::string& name : meshtastic_plan_names())
        names.push_back(std::move(name));
    return names;
}

Words lines_of(const ChannelPlan& plan)
{
    Words lines;
    if (plan.sync_word)
        lines.push_back(fmt::format("sync-word = {:#04x}", *plan.sync_word));
    if (plan.transmit)
        lines.push_back(fmt::format("transmit = {:.10g}M {:.10g}M", plan.transmit->low_hz / 1e6,
                                    plan.transmit->high_hz / 1e6));
    if (!plan.protocol.empty())
        lines.push_back("protocol = " + plan.protocol);
    for (const auto& [key, channels] : plan.channels)
        for (const ChannelSpec& each : channels) {
            const double khz = each.bw_hz / 1e3;
            const std::string kind = each.sfs.empty()
                                         ? fmt::format("{:.0f}k", khz)
                                         : fmt::format("{:.4g}k {}", khz, sfs_text(each.sfs));
            lines.push_back(fmt::format("{} = {} {:.10g}M", key, kind, each.freq_hz / 1e6));
        }
    for (const auto& [option, value] : plan.options)
        lines.push_back("option = " + option + (value.empty() ? "" : " " + value));
    for (std::string& line : rule_lines_of(plan))
        lines.push_back(std::move(line));
    return lines;
}

} // namespace gr::chirphop
