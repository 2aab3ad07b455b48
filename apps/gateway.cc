// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/gateway/gateway.h>

#include "base/require.h"
#include "line_sender.h"
#include "options/options.h"
#include "outputs/choice.h"
#include "service.h"

#include <atomic>
#include <csignal>

namespace gr::chirphop::app {
namespace {

std::atomic<gateway::Gateway*> running = nullptr;

/// The first SIGINT or SIGTERM asks for an orderly end; the second ends it at once.
void catch_signals()
{
    struct sigaction action {
    };
    action.sa_handler = [](int) {
        if (gateway::Gateway* gateway = running)
            gateway->stop();
    };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    for (const int signal : {SIGINT, SIGTERM})
        sigaction(signal, &action, nullptr);
}

gateway::Gateway::Ending run_until_signal(gateway::GatewayConfig config, bool sends_lines)
{
    // Opening a pipe waits for its writer, and until then a signal should simply end the process.
    const bool awaits_plan = config.awaits_plan();
    config.source = [open = config.source](const gateway::SourceContext& context) {
        std::shared_ptr<gateway::Source> source = open(context);
        catch_signals();
        return source;
    };
    gateway::Gateway gateway(std::move(config));
    running = &gateway;
    const std::shared_ptr<void> forgetter(nullptr, [](void* /*none*/) { running = nullptr; });
    if (awaits_plan)
        catch_signals();
    std::optional<LineSender> lines;
    if (sends_lines)
        lines.emplace(gateway);
    return gateway.run();
}

/// Ends the process as any writer to a pipe without a reader ends, which shells do not remark on.
void end_by_broken_pipe()
{
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
}

Options gateway_options()
{
    Options options(
        "gateway",
        "--device ARGS | --replay FILE [OPTIONS]\n\n"
        "Receives until it is stopped, and forwards to a network server if one is named. The "
        "channels come from --plan, from --freq, or from the server of --station.");
    options.example("--device uhd:type=b200 --plan EU868 --server localhost:1700")
        .example("--replay demo.sigmf-data --loop --freq 868.1M --web 8080")
        .everyday({"device", "replay", "loop", "gain", "plan", "freq", "server", "station", "eui",
                   "transmit", "kiss", "keys", "json", "mqtt", "web", "config"});
    options.add("source").add("radio receiver").add("radio clock").add_listening();
    options.add("servers").add("station credentials").add("server link");
    options.add("transmit").add("downlinks").add("radio transmitter");
    options.add("hosts")
        .add("channel access")
        .add_own({Row(Type::flag, "chat", "",
                      "Sends each line of standard input. With --transmit, that is so anyway if "
                      "there is no server, no KISS and no --meshtastic.")});
    options.add_outputs().add("sharing").add("status");
    return options;
}

} // namespace

void run_gateway(const Words& words)
{
    Options options = gateway_options();
    if (!options.parse(words))
        return;
    refuse_overwriting(options, options.repeats("config"));
    ignore_harmless_signals();
    std::optional<Announcer> announcer(std::in_place);
    gateway::GatewayConfig config =
        gateway::config_from(std::make_shared<TextSettings>(options), announcer->report());
    config.heartbeat = tell_watchdog;
    const bool sends_lines = options.is_set("chat") || (config.transmit && !config.has_server() &&
                                                        !config.kiss && !config.meshtastic);
    require(!sends_lines || config.transmit, "--chat needs --transmit");
    config.takes_payloads = sends_lines;
    options.warn_of_unread();
    const gateway::Gateway::Ending ending = run_until_signal(std::move(config), sends_lines);
    announcer.reset();
    if (ending == gateway::Gateway::Ending::outputs_closed)
        end_by_broken_pipe();
}

} // namespace gr::chirphop::app
