// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/listening.h>

#include <gnuradio/chirphop/channel_plan.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "receiver/coverage.h"
#include "settings/option_values.h"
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
std::vector<const Modem*> modems_from(const std::vector<std::string>& names,
                                      const std::optional<ChannelPlan>& plan)
{
    std::vector<const Modem*> named;
    named.reserve(names.size());
    for (const std::string& name : names)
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
    const auto listed = plan.channels.find(modem.plan_line.key);
    require(listed != plan.channels.end(), "the plan has no channel for {}: leave that modem out",
            modem.name);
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

/// Gives each modem the plan's channels, or without a plan those at `freqs_hz`.
void add_modems(Listening& listening, const std::vector<const Modem*>& chosen,
                const Settings& settings, const std::optional<ChannelPlan>& plan,
                const std::vector<double>& freqs_hz)
{
    for (const Modem* modem : chosen) {
        ModemConfig& config =
            listening.modems.emplace_back(modem->receiver(settings, chosen.size() == 1));
        if (plan)
            apply_plan(config, *modem, *plan, settings);
        else
            spread(config, freqs_hz, listening.center_hz);
    }
}

int antennas_from(const Modem& modem, const Settings& settings)
{
    return modem.antennas_keyword.empty() ? 1
                                          : settings.integer(modem.antennas_keyword).value_or(1);
}

} // namespace

Listening listening_from(const Modem& modem, const Settings& settings)
{
    Listening listening =
        common_from(settings, settings.hertz("rate_hz").value_or(0),
                    settings.hertz("center_hz").value_or(0), antennas_from(modem, settings));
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
    if (plan)
        settings.refuse({"freq", "bw_hz", "dr"},
                        "cannot go with --plan: a plan of your own can have any channels");
    Listening listening = common_from(settings, rate_hz, center_hz, antennas);
    add_modems(listening, modems_from(settings.list("modem"), plan), settings, plan,
               settings.hertz_list("freq"));
    return listening;
}

Listening listening_from_keywords(const Settings& settings, const std::string& usual_plan)
{
    if (!settings.has("rate_hz"))
        settings.missing("rate_hz", "a receiver");
    const double rate_hz = settings.hertz("rate_hz").value_or(0);
    const double center_hz = settings.hertz("center_hz").value_or(0);
    const std::vector<double> freqs_hz = settings.hertz_list("freq_hz");
    const std::optional<std::string> named = settings.text("modem");
    const std::vector<std::string> names = named ? split(*named, ',') : std::vector<std::string>{};
    const std::string plan_name = settings.text("plan").value_or(usual_plan);
    require(plan_name.empty() || (freqs_hz.empty() && !settings.has("dr")),
            "freq_hz and dr cannot go with a plan, which gives the channels");

    if (lower_case(plan_name) == "auto") {
        Listening search = search_from(names, settings, rate_hz, center_hz,
                                       settings.integer("antennas").value_or(1));
        search.protocols = protocols_from(settings);
        return search;
    }
    const auto plan = plan_name.empty() ? std::nullopt : std::optional(load_plan(plan_name));
    require(!plan || settings.hertz_list("bw_hz").empty(),
            "bw_hz cannot go with a plan: a plan of your own can have any channels");
    const std::vector<const Modem*> chosen = modems_from(names, plan);
    require(!chosen.empty(), "the plan has no channels");
    const int antennas = chosen.size() == 1 ? antennas_from(*chosen.front(), settings)
                                            : settings.integer("antennas").value_or(1);
    Listening listening = common_from(settings, rate_hz, center_hz, antennas);
    add_modems(listening, chosen, settings, plan, freqs_hz);
    listening.protocols = protocols_from(settings, plan ? plan->protocol : "");
    return listening;
}

std::string leave_out_uncovered(Listening& listening)
{
    const Tuning tuning{listening.rate_hz, listening.center_hz};
    const std::vector<ChannelBand> left_out = remove_uncovered(listening);
    const std::string covered = hertz(tuning.center_hz - tuning.rate_hz / 2) + " to " +
                                hertz(tuning.center_hz + tuning.rate_hz / 2);
    require(!listening.modems.empty(),
            "no channel lies within the input, which covers {}: check the plan, center_hz and "
            "rate_hz",
            covered);
    return left_out.empty() ? ""
                            : fmt::format("the input covers only {}, so these are not heard: {}",
                                          covered, names_of(left_out));
}

} // namespace gr::chirphop
