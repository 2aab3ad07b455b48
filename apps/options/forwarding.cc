// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/forwarding.h"

#include <gnuradio/chirphop/listening.h>

#include "base/require.h"
#include "options/listening.h"
#include "options/outputs.h"
#include "options/radio_options.h"

#include <fmt/format.h>
#include <utility>

namespace gr::chirphop::app {
namespace {

double delay_from(const Options& options)
{
    const double delay_us = options.number("tx-delay").value_or(0);
    require(std::abs(delay_us) <= 10000, "--tx-delay must be within 10000 microseconds");
    return delay_us / 1e6;
}

ForwarderConfig forwarder_from(const Options& options)
{
    ForwarderConfig config{options.text("server").value_or(""), options.text("eui").value_or(""),
                           rssi_offset_from(options)};
    config.keepalive_s = options.number("keepalive").value_or(config.keepalive_s);
    config.statistics_s = options.number("stat-interval").value_or(config.statistics_s);
    config.transmit_power_dbm = options.number("tx-power");
    if (options.has("transmit")) {
        const ChannelPlan plan = plan_from(options).value_or(ChannelPlan{});
        const FrequencyRange band = plan.transmit.value_or(FrequencyRange{});
        config.transmit_low_hz = band.low_hz;
        config.transmit_high_hz = band.high_hz;
        config.sync_word = plan.sync_word.value_or(config.sync_word);
    }
    return config;
}

gateway::BasicsStationConfig basics_station_from(const Options& options)
{
    const ForwarderConfig shared = forwarder_from(options);
    const auto text = [&](const char* name) { return options.text(name).value_or(""); };
    return {text("station"),       shared.eui,          text("station-ca"),
            text("station-cert"),  text("station-key"), text("station-token"),
            shared.rssi_offset_db, shared.keepalive_s};
}

} // namespace

void add_forwarding_options(Options& options)
{
    options.group("Network server")
        .value("server", "HOST[:PORT]",
               "forward to a network server by Semtech's UDP protocol (usual port 1700)")
        .value("station", "URI",
               "forward by Basics Station's protocol, as to wss://HOST:8887; that server can tell "
               "the channels")
        .value("station-token", "TEXT", "its API key; better kept in a --config file")
        .value("station-cert", "FILE", "or a client certificate")
        .value("station-key", "FILE", "and that certificate's key")
        .value("station-ca", "FILE", "the authority of its certificate (default: the system's)")
        .value("eui", "HEX", "the gateway's identity (default: made from this machine's)")
        .value("keepalive", "SECONDS", "between keep-alive messages (default 5)")
        .value("stat-interval", "SECONDS", "between statistics for the server (default 30)")
        .flag("transmit", "send the server's downlinks, within the plan's band")
        .value("tx-power", "DBM",
               "what you have measured at --tx-gain; requests for less are then honoured")
        .value("tx-delay", "US", "the radio's delay in and out, by which downlinks leave earlier");
    add_transmitter_options(options);
}

Forwarding::Forwarding(Options& options)
    : options_(options),
      has_own_channels_(!options.has("station") || options.has("plan") || options.has("freq"))
{
    const bool has_server = options.has("server") || options.has("station");
    require(has_server || !options.has("transmit"),
            "--transmit sends a server's downlinks: give --server or --station");
    require(
        !has_server || !is_search(options),
        "a server needs each frame's nominal channel, which --plan auto cannot know: name a plan");
    for (const char* name : {"station-token", "station-cert", "station-key", "station-ca"})
        require(options.has("station") || !options.has(name), "--{} needs --station", name);
    const bool has_band = station_config().downlinks.band.high_hz > 0;
    require(!options.has("transmit") || (options.has("device") && (has_band || !has_own_channels_)),
            "--transmit needs a --device, and a --plan with a band to transmit in");
    if (options.has("station"))
        basics_station_.emplace(basics_station_from(options), say);
}

bool Forwarding::lacks_plan() const { return !has_own_channels_ && !options_.has("plan"); }

bool Forwarding::follow_server()
{
    const std::optional<ChannelPlan> plan =
        basics_station_ && !has_own_channels_ ? basics_station_->take_plan() : std::nullopt;
    if (!plan)
        return false;
    if (plan->channels.empty()) {
        say("the server names no channels: set them there, or give --plan");
        return false;
    }
    earlier_plan_ = options_.text("plan");
    options_.replace("plan", fmt::format("{}\n", fmt::join(lines_of(*plan), "\n")));
    return true;
}

bool Forwarding::restore_plan()
{
    const std::optional<std::string> plan = std::exchange(earlier_plan_, std::nullopt);
    if (plan)
        options_.replace("plan", *plan);
    return plan.has_value();
}

gateway::StationConfig Forwarding::station_config()
{
    gateway::StationConfig station;
    station.report = say;
    const ForwarderConfig forwarder = forwarder_from(options_);
    if (options_.has("server"))
        station.servers.push_back(gateway::semtech_forwarder(forwarder));
    if (basics_station_)
        station.servers.push_back(basics_station_->server());
    station.downlinks = gateway::policy_of(forwarder);
    station.downlinks.delay_s = delay_from(options_);
    return station;
}

} // namespace gr::chirphop::app
