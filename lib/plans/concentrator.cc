// SPDX-License-Identifier: GPL-3.0-or-later

// The keys are those of lora_pkt_fwd.c in Semtech's packet_forwarder and sx1302_hal.

#include "plans/concentrator.h"

#include <gnuradio/chirphop/modem.h>

#include "base/require.h"
#include "plans/limits.h"
#include "text/json.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop {
namespace {

using Json = nlohmann::json;

constexpr int radios = 2;
constexpr int multi_sf_channels = 8;
/// Of the multi-SF channels, and of the FSK channel.
constexpr double usual_width_hz = 125e3;
constexpr double max_width_hz = 500e3;
/// A concentrator's radio is at most 1.6 MHz wide.
constexpr double max_if_hz = 1e6;
constexpr double fsk_bit_rate = 50e3;
constexpr int public_sync_word = 0x34;
constexpr int private_sync_word = 0x12;

/// One object of the settings, such as radio_0, whose errors name the key that is wrong.
class Entry
{
public:
    Entry(const Json& object, std::string name) : object_(object), name_(std::move(name))
    {
        require(object.is_object(), "{} must be an object, between {{ and }}", name_);
    }

    const std::string& name() const { return name_; }
    bool has(const std::string& key) const
    {
        return object_.contains(key) && !object_.at(key).is_null();
    }

    bool flag(const std::string& key, bool if_missing) const
    {
        if (!has(key))
            return if_missing;
        require(object_.at(key).is_boolean(), "\"{}\" of {} must be true or false, without quotes",
                key, name_);
        return object_.at(key).get<bool>();
    }

    double whole_number(const std::string& key, double min, double max) const
    {
        require(has(key), "{} has no \"{}\"", name_, key);
        const double value = object_.at(key).is_number() ? object_.at(key).get<double>() : NAN;
        require(value >= min && value <= max && value == std::round(value),
                "\"{}\" of {} must be a whole number from {:.0f} to {:.0f}, without quotes", key,
                name_, min, max);
        return value;
    }

    /// Nothing if it is missing or disabled.
    std::optional<Entry> enabled(const std::string& key) const
    {
        if (!has(key))
            return std::nullopt;
        const Entry part(object_.at(key), key);
        return part.flag("enable", false) ? std::optional(part) : std::nullopt;
    }

private:
    const Json& object_;
    std::string name_;
};

std::string radio_key(int index) { return fmt::format("radio_{}", index); }

/// Nothing if the channel's radio is disabled.
std::optional<double> carrier_hz(const Entry& concentrator, const Entry& channel)
{
    const std::string key =
        radio_key(static_cast<int>(channel.whole_number("radio", 0, radios - 1)));
    require(concentrator.has(key), "{} is on {}, which is missing", channel.name(), key);
    const std::optional<Entry> radio = concentrator.enabled(key);
    if (!radio)
        return std::nullopt;
    return radio->whole_number("freq", min_carrier_hz + max_if_hz, max_carrier_hz / 10) +
           channel.whole_number("if", -max_if_hz, max_if_hz);
}

void add_channel(ChannelPlan& plan, const std::string& modem, std::optional<double> freq_hz,
                 double width_hz, const std::vector<int>& sfs)
{
    if (!freq_hz)
        return;
    const double bw_hz = modem_named(modem).plan_line.exact_width_hz(width_hz);
    std::vector<ChannelSpec>& channels = plan.channels[modem];
    if (std::none_of(channels.begin(), channels.end(), [&](const ChannelSpec& each) {
            return each.freq_hz == *freq_hz && each.bw_hz == bw_hz && each.sfs == sfs;
        }))
        channels.push_back({*freq_hz, bw_hz, sfs});
}

void add_multi_sf_channel(const Entry& concentrator, const Entry& channel, ChannelPlan& plan)
{
    add_channel(plan, "lora", carrier_hz(concentrator, channel), usual_width_hz,
                {7, 8, 9, 10, 11, 12});
}

void add_single_sf_channel(const Entry& concentrator, const Entry& channel, ChannelPlan& plan)
{
    require(!channel.flag("implicit_hdr", false),
            "{} has an implicit header, which a plan cannot describe: disable it", channel.name());
    const double sf = channel.whole_number("spread_factor", lora::min_sf, lora::max_sf);
    add_channel(plan, "lora", carrier_hz(concentrator, channel),
                channel.whole_number("bandwidth", min_width_hz, max_width_hz),
                {static_cast<int>(sf)});
}

void add_fsk_channel(const Entry& concentrator, const Entry& channel, ChannelPlan& plan)
{
    // ChirpStack's Gateway Bridge enables this channel without saying where it is.
    if (!channel.has("radio") && !channel.has("if"))
        return;
    require(!channel.has("datarate") || channel.whole_number("datarate", 0, 1e6) == fsk_bit_rate,
            "{} is not at LoRaWAN's {:.0f} bit/s, which a plan cannot describe: disable it",
            channel.name(), fsk_bit_rate);
    // Its "bandwidth" only sets the concentrator's filter. The signal's follows from the bit rate.
    add_channel(plan, "fsk", carrier_hz(concentrator, channel), usual_width_hz, {});
}

/// That of the first radio that transmits and has limits.
std::optional<FrequencyRange> transmit_band(const Entry& concentrator)
{
    for (int index = 0; index < radios; ++index) {
        const std::optional<Entry> radio = concentrator.enabled(radio_key(index));
        if (!radio || !radio->flag("tx_enable", false) || !radio->has("tx_freq_min") ||
            !radio->has("tx_freq_max"))
            continue;
        const double low_hz = radio->whole_number("tx_freq_min", min_carrier_hz, max_carrier_hz);
        return FrequencyRange{low_hz, radio->whole_number("tx_freq_max", low_hz, max_carrier_hz)};
    }
    return std::nullopt;
}

/// A packet forwarder limits a downlink's centre, and a plan its edges. Files such as Korea's put a
/// channel right on the limit, and its downlinks must still be sent.
FrequencyRange with_whole_channels(const FrequencyRange& centres, const ChannelPlan& plan)
{
    FrequencyRange edges = centres;
    for (const auto& [modem, channels] : plan.channels)
        for (const ChannelSpec& each : channels)
            if (centres.holds(each.freq_hz, 0)) {
                edges.low_hz = std::min(edges.low_hz, each.freq_hz - each.bw_hz / 2);
                edges.high_hz = std::max(edges.high_hz, each.freq_hz + each.bw_hz / 2);
            }
    return edges;
}

/// A gateway with several concentrators has a list of them.
std::vector<const Json*> concentrators_in(const Json& root)
{
    std::vector<const Json*> found;
    for (const char* key : {"SX130x_conf", "SX1301_conf"}) {
        const auto value = root.find(key);
        if (value != root.end() && value->is_array())
            for (const Json& each : *value)
                found.push_back(&each);
        else if (value != root.end())
            found.push_back(&*value);
    }
    require(!found.empty(), "there is no SX1301_conf or SX130x_conf: name the packet forwarder's "
                            "global_conf.json");
    return found;
}

} // namespace

void add_concentrator_channels(const Json& concentrator, ChannelPlan& plan, BadChannel bad)
{
    const Entry settings(concentrator, "a concentrator");
    ChannelPlan longer = plan;
    const auto add = [&](const std::string& key, auto add_kind) {
        try {
            if (const std::optional<Entry> channel = settings.enabled(key))
                add_kind(settings, *channel, longer);
        } catch (const std::invalid_argument& error) {
            if (bad == BadChannel::refuse)
                throw;
            longer.notes.push_back(std::string("left out a channel: ") + error.what());
        }
    };
    for (int index = 0; index < multi_sf_channels; ++index)
        add(fmt::format("chan_multiSF_{}", index), add_multi_sf_channel);
    add("chan_Lora_std", add_single_sf_channel);
    add("chan_FSK", add_fsk_channel);
    check_channel_count(longer);
    plan = std::move(longer);
}

ChannelPlan parse_global_conf(const std::string& text)
{
    const Json root = parse_json_file(text);
    const std::vector<const Json*> concentrators = concentrators_in(root);
    ChannelPlan plan;
    for (const Json* concentrator : concentrators) {
        add_concentrator_channels(*concentrator, plan);
        if (!plan.transmit)
            plan.transmit = transmit_band({*concentrator, "a concentrator"});
    }
    require(!plan.channels.empty(), "there is no channel: enable one such as chan_multiSF_0, and "
                                    "the radio that it is on");
    if (plan.transmit)
        plan.transmit = with_whole_channels(*plan.transmit, plan);
    const bool is_public =
        Entry(*concentrators.front(), "a concentrator").flag("lorawan_public", true);
    plan.sync_word = is_public ? public_sync_word : private_sync_word;
    plan.protocol = "lorawan";
    return plan;
}

} // namespace gr::chirphop
