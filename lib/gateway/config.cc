// SPDX-License-Identifier: GPL-3.0-or-later

// A gateway's configuration from a user's settings.

#include <gnuradio/chirphop/gateway/gateway.h>

#include <gnuradio/chirphop/gateway/replay.h>

#include "base/require.h"
#include "gateway/radio_settings.h"
#include "outputs/choice.h"
#include "settings/table.h"

namespace gr::chirphop::gateway {
namespace {

SourceFactory replay_from(const std::shared_ptr<const Settings>& shared)
{
    const Settings& settings = *shared;
    for (const char* group : {"radio receiver", "radio clock"})
        for (const std::string& keyword : table::keywords_of(group))
            require(!settings.has(keyword), "{} is for a {}", settings.spelled(keyword),
                    settings.spelled("device"));
    return replay_source(
        settings.text("replay").value_or(""), metadata_from(settings),
        settings.flag("loop").value_or(false),
        [shared](const std::vector<std::string>& paths) { refuse_overwriting(*shared, paths); });
}

SourceFactory device_from(const Settings& settings, const GatewayConfig& config)
{
    settings.note_unused({"loop", "format"}, "counts only with --replay");

    RadioConfig radio = radio_from(settings);
    read_receiver(radio, settings);
    if (config.transmit)
        read_transmitter(radio, settings);
    require(!config.sends_beacons || radio.has_gps(), "{} needs GPS time: give {} gpsdo, or {}",
            settings.spelled("beacon"), settings.spelled("time_source"),
            settings.spelled("gps_pps"));
    return radio_source(radio);
}

void read_servers(GatewayConfig& config, const Settings& settings)
{
    ForwarderConfig link;

    table::read("server link", settings, link);
    link.rssi_offset_db = config.outputs.rssi_offset_db;
    config.site = link.eui;
    for (const std::string& server : settings.texts("server")) {
        link.server = server;
        if (config.forwarder)
            config.more_forwarders.push_back(link);
        else
            config.forwarder = link;
    }
    if (!config.forwarder)
        settings.note_unused({"statistics_s"}, "counts only with --server");

    if (settings.has("station")) {
        BasicsStationConfig& station = config.basics_station.emplace();
        table::read("servers", settings, station);
        table::read("station credentials", settings, station);
        station.eui = link.eui;
        station.keepalive_s = link.keepalive_s;
        station.rssi_offset_db = link.rssi_offset_db;
    }
    for (const std::string& keyword : table::keywords_of("station credentials"))
        if (settings.has(keyword) && !config.basics_station)
            settings.missing("station", keyword);

    if (config.forwarder || config.basics_station)
        return;
    settings.note_unused({"keepalive_s"}, "counts only with --server or --station");
    if (!config.share_copies && !config.meshtastic && !config.meshtastic_topic)
        settings.note_unused({"eui"},
                             "counts only with --server or --station, or with --share-copies");
    if (!config.outputs.pcap && !config.kiss && !config.meshtastic && !config.meshtastic_topic)
        settings.note_unused({"rssi_offset_db"}, "counts only with --pcap, --server or --station");
}

void read_downlinks(GatewayConfig& config, const Settings& settings)
{
    table::read("transmit", settings, config);
    table::read("downlinks", settings, config);
    table::read("channel access", settings, config.access);
    for (const auto& [key, value] : named_values(settings, "tx_format"))
        config.tx_format[key.empty() ? value : key] = value; // a flag has no value
    if (!config.transmit) {
        for (const char* group : {"downlinks", "radio transmitter", "channel access"})
            settings.note_unused(table::keywords_of(group), "counts only with --transmit");
        return;
    }
    const std::optional<ChannelPlan>& plan = config.listening.plan();
    const bool has_band = config.awaits_plan() || (plan && plan->transmit);
    require(settings.has("device") && (has_band || !config.has_server()),
            "{} needs a {}, and for a server a {} with a band to transmit in",
            settings.spelled("transmit"), settings.spelled("device"), settings.spelled("plan"));
}

/// Reads, and so checks, the modems' settings now, and not when the first samples have come.
void try_listening(const ListeningRequest& listening, bool awaits_plan)
{
    if (!awaits_plan) {
        listening.at({});
        return;
    }
    listening.settings().refuse({"bw_hz", "dr"},
                                "cannot go with a server's channels: give --freq too");
    listening.protocols("lorawan"); // before the copy, so that the keys are read only once
    ListeningRequest trial = listening;
    trial.set_plan(load_plan("EU868")); // which has each modem that a server may name
    trial.at({});
}

} // namespace

GatewayConfig config_from(const std::shared_ptr<const Settings>& settings, const Report& report)
{
    require(settings->has("device") != settings->has("replay"),
            "give one source: {}, as in uhd:type=b200, or {} FILE", settings->spelled("device"),
            settings->spelled("replay"));
    GatewayConfig config;
    config.report = report;
    config.listening = ListeningRequest(settings);
    config.outputs = outputs_from(*settings);
    config.outputs.shows_time_of_day = settings->has("device");
    refuse_overwriting(*settings, {});
    table::read("status", *settings, config);
    table::read("sharing", *settings, config);
    table::read("hosts", *settings, config);
    if (!settings->has("tle") && !settings->has("doppler_file"))
        settings->note_unused(
            {"start_time"},
            "counts only for a Doppler shift: a gateway's frames get the time of now");
    if (!config.web)
        settings->note_unused({"map_tiles"}, "counts only with --web");
    // JSON has decrypted texts whatever their senders consent to, and this broker may be a public
    // one.
    if (config.meshtastic_topic && config.outputs.mqtt && !settings->has("mqtt_topic"))
        config.outputs.mqtt->topic.clear();
    if (const std::optional<std::string> location = settings->text("location"))
        config.location = parse_location(*location);
    read_servers(config, *settings);

    read_downlinks(config, *settings);
    try_listening(config.listening, config.awaits_plan());
    config.source =
        settings->has("replay") ? replay_from(settings) : device_from(*settings, config);
    return config;
}

} // namespace gr::chirphop::gateway
