// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/listening.h>

#include <gnuradio/chirphop/channel_plan.h>

#include "core/require.h"
#include "text/text.h"

#include <utility>

namespace gr::chirphop {
namespace {

/// An input with no modem yet.
Listening common_from(const Settings& settings, double rate_hz, double center_hz, int antennas)
{
    // Not a part of air_from(), because in a simulation `ppm` is the transmitter's.
    AirConfig air = air_from(settings);
    air.ppm = settings.number("ppm").value_or(0);
    return {rate_hz,
            center_hz,
            antennas,
            {},
            settings.flag("show_bad").value_or(false),
            settings.integer("threads").value_or(0),
            air};
}

/// Repeats a modem's channels at each frequency.
void spread(ModemConfig& config, std::vector<double> freqs_hz, double center_hz)
{
    if (freqs_hz.empty())
        freqs_hz.push_back(center_hz);
    for (ChannelSpec channel : std::exchange(config.channels, {}))
        for (const double freq_hz : freqs_hz) {
            channel.freq_hz = freq_hz;
            config.channels.push_back(channel);
        }
}

/// Those that are named; or else those that the plan lists; or else the default.
std::vector<const Modem*> modems_from(const TextSettings& settings,
                                      const std::optional<ChannelPlan>& plan)
{
    std::vector<const Modem*> named;
    for (const std::string& name : settings.list("modem"))
        named.push_back(&modem_named(name));
    std::vector<const Modem*> chosen;
    for (const Modem& modem : modems()) {
        const bool is_default = plan ? plan->channels.count(modem.name) > 0 : chosen.empty();
        if (named.empty() ? is_default : std::count(named.begin(), named.end(), &modem) > 0)
            chosen.push_back(&modem);
    }
    return chosen;
}

void apply_plan(ModemConfig& config, const Modem& modem, const ChannelPlan& plan,
                const Settings& settings)
{
    settings.refuse({"freq", "bw_hz", "dr"},
                    "cannot go with --plan: a plan of your own can have any channels");
    const auto listed = plan.channels.find(modem.plan_line.key);
    require(listed != plan.channels.end(),
            "the plan has no channel for {}: leave it out of --modem", modem.name);
    // There is one of these for each chirp direction.
    for (const ChannelSpec& asked : std::exchange(config.channels, {}))
        for (ChannelSpec channel : listed->second) {
            channel.sfs = settings.has("sf") ? asked.sfs : channel.sfs;
            channel.invert_iq = asked.invert_iq;
            config.channels.push_back(channel);
        }
    if (!settings.has("sync_word"))
        config.sync_word = plan.sync_word;
}

} // namespace

Listening listening_from(const Modem& modem, const Settings& settings)
{
    const int antennas =
        modem.antennas_keyword.empty() ? 1 : settings.integer(modem.antennas_keyword).value_or(1);
    Listening listening = common_from(settings, settings.hertz("rate_hz").value_or(0),
                                      settings.hertz("center_hz").value_or(0), antennas);
    spread(listening.modems.emplace_back(modem.receiver(settings, true)),
           settings.hertz_list("freq_hz"), listening.center_hz);
    return listening;
}

bool is_search(const Settings& settings)
{
    return lower_case(settings.text("plan").value_or("")) == "auto";
}

Listening search_from(const std::vector<std::string>& modem_names, const Settings& settings,
                      double rate_hz, double center_hz, int antennas)
{
    settings.refuse({"freq", "dr"}, "cannot go with --plan auto, which finds the channels");
    std::vector<const Modem*> named;
    for (const std::string& name : modem_names)
        require(named.emplace_back(&modem_named(name))->searcher != nullptr,
                "{} cannot be searched for: name its channels instead of the plan auto", name);
    Listening listening = common_from(settings, rate_hz, center_hz, antennas);
    for (const Modem& modem : modems())
        if (modem.searcher != nullptr &&
            (named.empty() || std::count(named.begin(), named.end(), &modem) > 0))
            listening.modems.push_back(modem.searcher(settings, named.size() == 1));
    return listening;
}

std::string search_scope(const Listening& listening)
{
    std::string scope;
    for (const ModemConfig& modem : listening.modems)
        if (modem.channels.empty())
            scope += (scope.empty() ? "" : ", and ") +
                     (modem.search_scope ? modem.search_scope(listening) : modem.name);
    return scope;
}

Listening listening_from(const TextSettings& settings, double rate_hz, double center_hz,
                         int antennas)
{
    if (is_search(settings))
        return search_from(settings.list("modem"), settings, rate_hz, center_hz, antennas);
    const std::optional<std::string> name = settings.text("plan");
    const std::optional<ChannelPlan> plan = name ? std::optional(load_plan(*name)) : std::nullopt;
    const std::vector<const Modem*> chosen = modems_from(settings, plan);
    Listening listening = common_from(settings, rate_hz, center_hz, antennas);
    for (const Modem* modem : chosen) {
        ModemConfig& config =
            listening.modems.emplace_back(modem->receiver(settings, chosen.size() == 1));
        if (plan)
            apply_plan(config, *modem, *plan, settings);
        else
            spread(config, settings.hertz_list("freq"), center_hz);
    }
    return listening;
}

} // namespace gr::chirphop
