// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/basics/router_config.h"

#include "base/require.h"
#include "plans/concentrator.h"
#include "plans/limits.h"
#include "plans/rule_lines.h"
#include "protocols/lorawan/reader.h"
#include "text/json.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop::gateway::basics {
namespace {

using Json = nlohmann::json;

constexpr std::size_t max_data_rates = 16;
constexpr std::size_t max_concentrators = 8;
constexpr double multi_sf_width_hz = 125e3;
/// Semtech's station sends with this in a region that it does not know.
constexpr double default_eirp_dbm = 14;

double hertz_at(const Json& list, std::size_t index, const char* key)
{
    return static_cast<double>(whole_number(list.at(index), 0, max_freq_hz, key));
}

/// Keeps to the spreading factors that the region has for uplinks, which saves their receivers.
void narrow_to(const std::vector<RouterConfig::DataRate>& rates, std::vector<ChannelSpec>& channels)
{
    for (ChannelSpec& channel : channels) {
        std::vector<int> sfs;
        std::copy_if(channel.sfs.begin(), channel.sfs.end(), std::back_inserter(sfs), [&](int sf) {
            return std::any_of(rates.begin(), rates.end(), [&](const RouterConfig::DataRate& rate) {
                return rate.sf == sf && rate.bw_hz == channel.bw_hz && !rate.is_downlink_only;
            });
        });
        channel.sfs = sfs.empty() ? channel.sfs : sfs;
    }
}

/// From [Hz, lowest data rate, highest data rate]. A rate of 125 kHz stands for all its SFs.
ChannelPlan upchannel_in(const Json& entry, const RouterConfig& config)
{
    const double freq_hz = hertz_at(entry, 0, "an upchannel");
    const std::int64_t last = static_cast<std::int64_t>(config.data_rates.size()) - 1;
    ChannelPlan plan;
    for (auto index = whole_number(entry.at(1), 0, max_data_rates, "a data rate");
         index <= std::min(last, whole_number(entry.at(2), 0, max_data_rates, "a data rate"));
         ++index) {
        const RouterConfig::DataRate& rate = config.data_rates[index];
        ChannelPlan one;
        if (rate.sf == 0)
            one.channels["fsk"] = {
                {freq_hz, modem_named("fsk").plan_line.exact_width_hz(multi_sf_width_hz)}};
        else if (rate.sf > 0 && !rate.is_downlink_only)
            one.channels["lora"] = {{freq_hz, rate.bw_hz,
                                     rate.bw_hz == multi_sf_width_hz
                                         ? std::vector{7, 8, 9, 10, 11, 12}
                                         : std::vector{rate.sf}}};
        plan.add(one);
    }
    plan.check();
    return plan;
}

/// The concentrators' settings count only if there is no list of channels.
ChannelPlan channels_in(const Json& message, const RouterConfig& config)
{
    ChannelPlan plan;
    for (const Json& entry : list_in(message, "upchannels")) {
        try {
            plan.add(upchannel_in(entry, config));
        } catch (const std::exception& error) {
            plan.notes = {"left out a channel: " + plain_reason(error)};
        }
    }
    check_channel_count(plan);
    for (const char* key :
         {"sx1302_conf", "SX1302_conf", "sx1301_conf", "SX1301_conf", "radio_conf"}) {
        const Json concentrators = plan.channels.empty() ? list_in(message, key) : Json::array();
        require(concentrators.size() <= max_concentrators, "it has more than {} concentrators",
                max_concentrators);
        for (const Json& concentrator : concentrators)
            add_concentrator_channels(concentrator, plan, BadChannel::leave_out);
    }
    for (auto& [modem, channels] : plan.channels)
        narrow_to(config.data_rates, channels);
    return plan;
}

BeaconFormat beacon_in(const Json& bcning, const RouterConfig& config)
{
    const RouterConfig::DataRate& rate = config.data_rate(bcning.at("DR"));
    const auto place = [&](std::size_t index) {
        return static_cast<int>(whole_number(bcning.at("layout").at(index), 0,
                                             lora::max_payload_bytes, "a beacon's layout"));
    };
    BeaconFormat beacon{rate.sf, rate.bw_hz, {}, place(0), place(1), place(2)};
    const Json freqs = list_in(bcning, "freqs");
    for (std::size_t index = 0; index < freqs.size(); ++index)
        beacon.freqs_hz.push_back(hertz_at(freqs, index, "a beacon's frequency"));
    check_beacon(beacon);
    return beacon;
}

} // namespace

Json list_in(const Json& message, const char* key)
{
    const Json list = message.value(key, Json());
    require(list.is_null() || list.is_array(), "{} must be a list", key);
    return list.is_null() ? Json::array() : list;
}

std::uint64_t word_in(const Json& value, const char* key)
{
    require(value.is_number_integer(), "{} must be a whole number", key);
    return value.get<std::uint64_t>();
}

RouterConfig::RouterConfig(const Json& message)
    : eui_spelling(message.contains("JoinEUI") ? "EUI" : "Eui")
{
    for (const Json& rate : list_in(message, "DRs"))
        data_rates.push_back(
            {static_cast<int>(whole_number(rate.at(0), -2, lora::max_sf, "a spreading factor")),
             1e3 * static_cast<double>(whole_number(rate.at(1), 0, 2000, "a bandwidth")),
             rate.at(2) != 0});
    require(!data_rates.empty() && data_rates.size() <= max_data_rates,
            "it must have 1 to {} data rates", max_data_rates);
    for (const Json& net_id : list_in(message, "NetID"))
        net_ids.push_back(whole_number(net_id, 0, 0xFFFFFF, "a NetID"));
    for (const Json& euis : list_in(message, ("Join" + eui_spelling).c_str()))
        join_euis.emplace_back(word_in(euis.at(0), "a JoinEUI"), word_in(euis.at(1), "a JoinEUI"));
    if (message.value("max_eirp", Json()).is_number() && message["max_eirp"] > 0)
        max_eirp_dbm = message["max_eirp"];

    plan = channels_in(message, *this);
    plan.sync_word = protocols::lorawan::sync_word;
    plan.protocol = "lorawan";
    if (const Json region = message.value("region", Json()); region.is_string()) {
        const ChannelPlan known = region_named(region).value_or(ChannelPlan{});
        plan.rules = known.rules;
        plan.beacon = known.beacon;
    }
    if (const Json band = list_in(message, "freq_range"); !band.empty()) {
        range = {hertz_at(band, 0, "freq_range"), hertz_at(band, 1, "freq_range")};
        require(range->low_hz >= min_carrier_hz && range->low_hz <= range->high_hz,
                "freq_range is no band");
        double half_hz = multi_sf_width_hz / 2;
        for (const DataRate& rate : data_rates)
            half_hz = std::max(half_hz, rate.bw_hz / 2);
        plan.transmit = {range->low_hz - half_hz, range->high_hz + half_hz};
    }
    try {
        if (const Json bcning = message.value("bcning", Json()); !bcning.is_null())
            beacon = beacon_in(bcning, *this);
    } catch (const std::exception& error) {
        plan.notes.push_back("left out the beacon: " + plain_reason(error));
    }
}

const RouterConfig::DataRate& RouterConfig::data_rate(const Json& number) const
{
    return data_rates[whole_number(number, 0, static_cast<std::int64_t>(data_rates.size()) - 1,
                                   "the data rate")];
}

double RouterConfig::power_dbm_at(double freq_hz) const
{
    const SubBand* sub_band = plan.rules.sub_band_at(freq_hz);
    return std::min(max_eirp_dbm.value_or(HUGE_VAL),
                    sub_band != nullptr ? sub_band->max_eirp_dbm.value_or(default_eirp_dbm)
                                        : default_eirp_dbm);
}

} // namespace gr::chirphop::gateway::basics
