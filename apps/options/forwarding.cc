// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/forwarding.h"

#include <gnuradio/chirphop/listening.h>

#include "core/require.h"
#include "options/listening.h"
#include "options/outputs.h"
#include "options/radio_options.h"

namespace gr::chirphop::app {
namespace {

double delay_from(const Options& options)
{
    const double delay_us = options.number("tx-delay").value_or(0);
    require(std::abs(delay_us) <= 10000, "--tx-delay must be within 10000 microseconds");
    return delay_us / 1e6;
}

} // namespace

void add_forwarding_options(Options& options)
{
    options.group("Network server")
        .value("server", "HOST[:PORT]", "forward by Semtech's UDP protocol (usual port 1700)")
        .value("eui", "HEX", "the gateway's identity (default: made from this machine's)")
        .value("keepalive", "SECONDS", "default 5")
        .value("stat-interval", "SECONDS", "between statistics for the server (default 30)")
        .flag("transmit", "send the server's downlinks, within the plan's band")
        .value("tx-power", "DBM",
               "what you have measured at --tx-gain; requests for less are then honoured")
        .value("tx-delay", "US", "the radio's delay in and out, by which downlinks leave earlier");
    add_transmitter_options(options);
}

gateway::StationConfig forwarding_from(const Options& options)
{
    gateway::StationConfig station;
    station.report = say;
    const std::optional<std::string> server = options.text("server");
    require(server || !options.has("transmit"),
            "--transmit sends a server's downlinks: give --server");
    if (!server)
        return station;
    require(
        !is_search(options),
        "a server needs each frame's nominal channel, which --plan auto cannot know: name a plan");
    ForwarderConfig config{*server, options.text("eui").value_or(""), rssi_offset_from(options)};
    config.keepalive_s = options.number("keepalive").value_or(config.keepalive_s);
    config.statistics_s = options.number("stat-interval").value_or(config.statistics_s);
    config.transmit_power_dbm = options.number("tx-power");
    if (options.has("transmit")) {
        const ChannelPlan plan = plan_from(options).value_or(ChannelPlan{});
        require(options.has("device") && plan.transmit.has_value(),
                "--transmit needs a --device, and a --plan with a band to transmit in");
        const FrequencyRange band = plan.transmit.value_or(FrequencyRange{});
        config.transmit_low_hz = band.low_hz;
        config.transmit_high_hz = band.high_hz;
        config.sync_word = plan.sync_word.value_or(config.sync_word);
    }
    station.servers.push_back(gateway::semtech_forwarder(config));
    station.downlinks = gateway::policy_of(config);
    station.downlinks.delay_s = delay_from(options);
    return station;
}

} // namespace gr::chirphop::app
