// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/channel_plan.h>

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "plans/limits.h"
#include "plans/rule_lines.h"
#include "settings/table.h"
#include "text/spelling.h"

#include <set>

namespace gr::chirphop {
namespace {

void check_planned(const ChannelSpec& channel, const PlanLine& line)
{
    require(channel.freq_hz >= min_carrier_hz && channel.freq_hz < max_carrier_hz,
            "a channel cannot lie at {}: give its frequency in Hz, as in 868.1e6",
            hertz(channel.freq_hz));
    require(channel.bw_hz >= min_width_hz, "a channel cannot be {} wide: give its width in Hz",
            hertz(channel.bw_hz));
    line.exact_width_hz(channel.bw_hz);
    require(line.has_sfs != channel.sfs.empty(), "a channel of {} {} spreading factors", line.key,
            line.has_sfs ? "needs" : "has no");
    for (const int sf : channel.sfs)
        table::row("lora frame", "sf").check(sf);
}

/// Never a frequency that neither allows.
std::optional<FrequencyRange> joined(const std::optional<FrequencyRange>& a,
                                     const std::optional<FrequencyRange>& b)
{
    if (!a || !b)
        return a ? a : b;
    if (a->high_hz < b->low_hz || b->high_hz < a->low_hz)
        return std::nullopt;
    return FrequencyRange{std::min(a->low_hz, b->low_hz), std::max(a->high_hz, b->high_hz)};
}

} // namespace

void add_channel_to(std::vector<ChannelSpec>& channels, const ChannelSpec& added)
{
    const auto same = std::find_if(channels.begin(), channels.end(), [&](const ChannelSpec& each) {
        return each.freq_hz == added.freq_hz && each.bw_hz == added.bw_hz;
    });
    if (same == channels.end())
        return channels.push_back(added);
    std::set<int> sfs(same->sfs.begin(), same->sfs.end());
    sfs.insert(added.sfs.begin(), added.sfs.end());
    same->sfs.assign(sfs.begin(), sfs.end());
}

void ChannelPlan::check() const
{
    require(!channels.empty(), "the plan has no channels: give at least one");
    check_channel_count(*this);
    for (const auto& [key, listed] : channels) {
        const PlanLine& line = modem_named(key).plan_line;
        require(line.key == key, "a plan lists the channels of {} under {}", key, line.key);
        require(!listed.empty(), "the plan has no channel for {}: leave that modem out", key);
        for (const ChannelSpec& channel : listed)
            check_planned(channel, line);
    }
    table::row("lora frame", "sync_word").check(sync_word.value_or(0));
    require(!transmit ||
                (transmit->low_hz >= min_carrier_hz && transmit->low_hz < transmit->high_hz),
            "the band for sending must go from a lower to a higher frequency, in Hz");
    for (const auto& [option, value] : options)
        if (std::count(plan_options.begin(), plan_options.end(), option) == 0)
            throw unknown_name("option", option, plan_options);
    check_rules(rules);
    if (beacon)
        check_beacon(*beacon);
    if (!protocol.empty())
        protocol_named(protocol); // refuses an unknown one
}

void ChannelPlan::add(const ChannelPlan& other)
{
    // The receiver finds LDRO by itself, and follows only one satellite.
    std::map<std::string, std::string> others = other.options;
    for (const char* option : {"ldro", "satellite"})
        if (options.count(option) == 0 || others.count(option) == 0 ||
            options[option] != others[option]) {
            options.erase(option);
            others.erase(option);
        }
    require(
        options == others,
        "the plans differ in their header or their chirps' direction: receive them one at a time");
    for (const auto& [key, listed] : other.channels)
        for (const ChannelSpec& channel : listed)
            add_channel_to(channels[key], channel);
    check_channel_count(*this);
    if (sync_word != other.sync_word)
        sync_word.reset();
    if (protocol != other.protocol)
        protocol = "auto";
    transmit = joined(transmit, other.transmit);
    rules = joined_rules(rules, other.rules);
    beacon = beacon ? beacon : other.beacon;
    notes.insert(notes.end(), other.notes.begin(), other.notes.end());
}

bool ChannelPlan::operator==(const ChannelPlan& other) const
{
    return std::tie(channels, sync_word, transmit, protocol, rules, beacon, options) ==
           std::tie(other.channels, other.sync_word, other.transmit, other.protocol, other.rules,
                    other.beacon, other.options);
}

} // namespace gr::chirphop
