// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/listening.h>

#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "lora/sync/estimate.h"
#include "plans/placement.h"
#include "plans/planned_settings.h"
#include "settings/option_values.h"
#include "settings/table.h"

#include <utility>

namespace gr::chirphop {
namespace {

using Modems = std::vector<const Modem*>;

/// Where the channels come from. With neither of these, they lie at `freq_hz`.
struct ChannelSource {
    const ChannelPlan* plan = nullptr;
    bool is_search = false;
};

std::vector<std::string> plan_names(const Settings& settings, const std::string& usual_plan)
{
    std::vector<std::string> names =
        settings.has("plan") ? settings.texts("plan") : std::vector{usual_plan};
    names.erase(std::remove(names.begin(), names.end(), ""), names.end());
    return names;
}

bool has_auto(const std::vector<std::string>& plan_names)
{
    return std::any_of(plan_names.begin(), plan_names.end(),
                       [](const std::string& name) { return lower_case(name) == "auto"; });
}

/// A plan or a search gives the channels, so no other setting may.
void refuse_own_channels(const Settings& settings, bool is_search)
{
    for (const std::string keyword : {"freq_hz", "dr", "bw_hz"}) {
        const bool is_given =
            keyword == "dr" ? settings.has(keyword) : !settings.hertz_list(keyword).empty();
        require(!is_given || (is_search && keyword == "bw_hz"), "{} cannot go with a plan: {}",
                settings.spelled(keyword),
                is_search ? "auto finds the channels" : "a plan of your own can have any channels");
    }
}

/// In the list's order: those that are named; or else all that can search, or that the plan lists;
/// or else the default.
Modems modems_for(const std::vector<std::string>& names, const ChannelSource& source)
{
    Modems named;
    for (const std::string& name : names)
        require(named.emplace_back(&modem_named(name))->searcher != nullptr || !source.is_search,
                "{} cannot be searched for: name its channels instead of the plan auto", name);
    Modems chosen;
    for (const Modem& modem : modems()) {
        const bool is_usual = source.is_search         ? modem.searcher != nullptr
                              : source.plan != nullptr ? source.plan->channels.count(modem.name) > 0
                                                       : chosen.empty();
        if (named.empty() ? is_usual : std::count(named.begin(), named.end(), &modem) > 0)
            chosen.push_back(&modem);
    }
    require(!chosen.empty(), "the plan has no channels");
    return chosen;
}

void apply_plan(ModemConfig& config, const Modem& modem, const ChannelPlan& plan,
                const Settings& settings)
{
    const auto listed = plan.channels.find(modem.plan_line.key);
    require(listed != plan.channels.end(), "the plan has no channel for {}: leave that modem out",
            modem.name);
    const std::vector<ChannelSpec> own = std::exchange(config.channels, {});
    for (const ChannelSpec& asked : own)
        if (asked.bw_hz == own.front().bw_hz) // one for each chirp direction
            for (ChannelSpec channel : listed->second) {
                channel.sfs = settings.has("sf") ? asked.sfs : channel.sfs;
                channel.invert_iq = asked.invert_iq;
                config.channels.push_back(channel);
            }
    if (!settings.has("sync_word"))
        config.sync_word = plan.sync_word;
}

void apply_saved_frame(ModemConfig& config, const Record& frame, const Settings& settings)
{
    for (ChannelSpec& channel : config.channels) {
        if (config.name != "fsk") // whose width follows from its bit rate
            channel.bw_hz = frame.number("bw_hz");
        if (frame.number("sf", 0) > 0 && !settings.has("sf"))
            channel.sfs = {frame.integer("sf")};
        if (config.channels.size() == 1 && frame.flag("invert_iq", false))
            channel.invert_iq = true;
    }
}

/// Names the channel with the slowest chirps, if their search cannot reach the drift that is asked
/// for.
void note_unmet_drift(const Listening& listening, const Settings& settings)
{
    double reach_hz_s = listening.air.max_drift_hz_s.value_or(0);
    std::string slowest;
    for (const ModemConfig& modem : listening.modems)
        for (const ChannelSpec& channel : modem.channels)
            for (const int sf : channel.sfs)
                if (const double own_hz_s =
                        lora::max_unaliased_drift * dsp::squared(channel.bw_hz / (1 << sf));
                    own_hz_s < reach_hz_s) {
                    reach_hz_s = own_hz_s;
                    slowest = fmt::format("SF{} and {}", sf, hertz(channel.bw_hz));
                }
    if (!slowest.empty())
        settings.note(fmt::format("{} cannot be met at {}, where the search reaches {:.0f} Hz/s, "
                                  "and only strong frames get further: "
                                  "take the Doppler shift out with {} or {}",
                                  settings.spelled("max_drift_hz_s"), slowest, reach_hz_s,
                                  settings.spelled("tle"), settings.spelled("doppler_file")));
}

Listening build(const Modems& chosen, const ChannelSource& source, const Settings& settings,
                const Tuning& tuning, int antennas)
{
    Listening listening{tuning.rate_hz, tuning.center_hz, antennas};
    read_reception_settings(listening, settings);
    read_frame_settings(listening, settings);
    for (const Modem* modem : chosen) {
        const auto configure = source.is_search ? modem->searcher : modem->receiver;
        ModemConfig& config =
            listening.modems.emplace_back(configure(settings, chosen.size() == 1));
        if (source.plan != nullptr)
            apply_plan(config, *modem, *source.plan, settings);
    }
    if (source.plan == nullptr && !source.is_search)
        place_channels(listening, settings.hertz_list("freq_hz"), 0);
    note_unmet_drift(listening, settings);
    return listening;
}

Tuning tuning_from(const Settings& settings)
{
    return {settings.hertz("rate_hz").value_or(0), settings.hertz("center_hz").value_or(0)};
}

int antennas_from(const Modem& modem, const Settings& settings)
{
    return modem.antennas_keyword.empty() ? 1
                                          : settings.integer(modem.antennas_keyword).value_or(1);
}

} // namespace

std::optional<ChannelPlan> plan_from(const Settings& settings, const std::string& usual_plan)
{
    const std::vector<std::string> names = plan_names(settings, usual_plan);
    if (has_auto(names)) {
        require(names.size() == 1, "the plan auto finds all channels: give it alone");
        return std::nullopt;
    }
    std::optional<ChannelPlan> sum;
    for (const std::string& name : names) {
        const ChannelPlan plan = load_plan(name);
        for (const std::string& note : plan.notes)
            settings.note(note);
        if (sum)
            sum->add(plan);
        else
            sum = plan;
    }
    return sum;
}

ListeningRequest::ListeningRequest(std::shared_ptr<const Settings> settings,
                                   const std::string& usual_plan)
    : settings_(std::move(settings)), plan_(plan_from(*settings_, usual_plan)),
      is_search_(has_auto(plan_names(*settings_, usual_plan)))
{
    if (plan_ || is_search_)
        refuse_own_channels(*settings_, is_search_);
}

ListeningRequest::ListeningRequest(const Settings& settings, const std::string& usual_plan)
    : ListeningRequest({&settings, [](const Settings* /*borrowed*/) {}}, usual_plan)
{
}

const Settings& ListeningRequest::settings() const
{
    static const auto& none = *new TextSettings({});
    return settings_ ? *settings_ : none;
}

bool ListeningRequest::names_channels() const
{
    return plan_ || is_search_ || !settings().hertz_list("freq_hz").empty();
}

void ListeningRequest::set_plan(ChannelPlan plan)
{
    plan_ = std::move(plan);
    is_search_ = false;
}

bool ListeningRequest::assume(const Record& saved_frame)
{
    if (!saved_frame.has("modem") || plan_ || is_search_ || settings().has("modem") ||
        settings().has("bw_hz"))
        return false;
    saved_frame_ = saved_frame;
    return true;
}

Modems ListeningRequest::chosen_modems() const
{
    std::vector<std::string> names;
    for (const std::string& list : settings().texts("modem"))
        for (const std::string& name : split(list, ','))
            names.push_back(name);
    if (saved_frame_.has("modem"))
        names.push_back(saved_frame_.text("modem"));
    if (const Modem* published = modem_of_receiver(settings());
        published != nullptr && names.empty())
        names.push_back(published->name);
    return modems_for(names, {plan_ ? &*plan_ : nullptr, is_search_});
}

int ListeningRequest::antennas() const
{
    const Modems chosen = chosen_modems();
    return chosen.size() == 1 ? antennas_from(*chosen.front(), settings())
                              : settings().integer("antennas").value_or(1);
}

std::vector<Protocol> ListeningRequest::protocols(const std::string& usual) const
{
    const std::string key = settings().has("protocol") ? "" : usual;
    if (protocols_.count(key) == 0)
        protocols_.emplace(key, protocols_from(settings(), usual));
    return protocols_.at(key);
}

Listening ListeningRequest::at(const Tuning& tuning, int antennas) const
{
    const PlannedSettings planned(settings(), plan_ ? plan_->options : ChannelPlan{}.options);
    Listening listening =
        build(chosen_modems(), {plan_ ? &*plan_ : nullptr, is_search_}, planned, tuning, antennas);
    if (saved_frame_.has("modem"))
        apply_saved_frame(listening.modems.front(), saved_frame_, settings());
    if (added_)
        add_channel_to(listening.modems.front().channels, *added_);
    listening.protocols = protocols(plan_ ? plan_->protocol : "");
    return listening;
}

AirConfig air_from(const Settings& settings)
{
    AirConfig air;
    table::read("air", settings, air);
    return air;
}

const SettingGroup& air_settings()
{
    static const auto& group =
        *new SettingGroup(table::options_in(table::group("air"), SettingGroup::Use::strategy));
    return group;
}

Listening listening_from(const Modem& modem, const Settings& settings)
{
    return build({&modem}, {}, settings, tuning_from(settings), antennas_from(modem, settings));
}

bool is_search(const Settings& settings) { return has_auto(plan_names(settings, "")); }

Listening search_from(const std::vector<std::string>& modem_names, const Settings& settings,
                      double rate_hz, double center_hz, int antennas)
{
    const ChannelSource search{nullptr, true};
    refuse_own_channels(settings, true);
    return build(modems_for(modem_names, search), search, settings, {rate_hz, center_hz}, antennas);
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
    return ListeningRequest(settings).at({rate_hz, center_hz}, antennas);
}

Listening listening_from_keywords(const Settings& settings, const std::string& usual_plan)
{
    if (!settings.has("rate_hz"))
        settings.missing("rate_hz", "a receiver");
    const ListeningRequest request(settings, usual_plan);
    return request.at(tuning_from(settings), request.antennas());
}

} // namespace gr::chirphop
