// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/listening.h>

#include "base/require.h"
#include "gateway/live_combiner.h"
#include "options/options.h"
#include "outputs/choice.h"
#include "outputs/history_output.h"
#include "servers/site_forwarder.h"
#include "service.h"

#include <csignal>

namespace gr::chirphop::app {
namespace {

std::atomic<bool> combiner_stops = false;

Options combine_options()
{
    Options options("combine",
                    "--mqtt HOST[:PORT] [OPTIONS]\n\nMakes good frames of the failed ones that "
                    "gateways publish with --share-copies, until it is stopped. The frames also go "
                    "to that broker.");
    options.example("--mqtt localhost --server localhost:1700")
        .everyday({"mqtt", "subscribe", "server", "protocol", "keys", "json"});
    options.section("Copies and the network server")
        .add_own({Row(Type::text, "subscribe", "",
                      "The topics to take copies from, so that several combiners can share the "
                      "load. Several add up.")
                      .unless_given("chirphop/copies/#")
                      .as_option("subscribe", "FILTER"),
                  Row(Type::text, "server", "",
                      "A network server that speaks Semtech's UDP protocol. It gets each frame "
                      "as from the gateway that has heard it best.")
                      .as_option("server", "HOST[:PORT]")});
    options.add("payloads").add_outputs();
    return options;
}

} // namespace

void run_combine(const Words& words)
{
    Options options = combine_options();
    if (!options.parse(words))
        return;
    const OutputsConfig outputs = outputs_from(options);
    require(outputs.mqtt.has_value(), "no broker is named: chirphop combine --mqtt HOST");
    require(!outputs.save_iq, "a combiner has no samples to save: leave out --save-iq");
    refuse_overwriting(options, options.repeats("config"));

    ignore_harmless_signals();
    const Announcer announcer;
    gateway::LiveCombinerConfig config{
        outputs.mqtt.value_or(MqttConfig{}), options.repeats("subscribe"),
        ListeningRequest(options).protocols(""), outputs_for(outputs, {}, WriteMode::append),
        announcer.report()};
    recall_history(outputs, config.protocols);
    if (config.filters.empty())
        config.filters = {"chirphop/copies/#"};
    if (const std::optional<std::string> server = options.text("server"))
        config.outputs.push_back(gateway::site_forwarder(*server, outputs.rssi_offset_db));
    gateway::LiveCombiner combiner(std::move(config));
    options.warn_of_unread();

    for (const int signal : {SIGINT, SIGTERM})
        std::signal(signal, [](int) { combiner_stops = true; });

    combiner.run(combiner_stops);
}

} // namespace gr::chirphop::app
