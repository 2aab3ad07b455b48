// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/gateway/dashboard.h>
#include <gnuradio/chirphop/gateway/replay.h>
#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "gateway/radio.h"
#include "options/forwarding.h"
#include "options/listening.h"
#include "options/outputs.h"
#include "options/radio_options.h"
#include "receiver/input_check.h"
#include "terminal/status_line.h"

#include <atomic>
#include <csignal>
#include <thread>

namespace gr::chirphop::app {
namespace {

constexpr double usual_status_s = 30;

std::atomic<bool> is_stopping = false;

/// The first SIGINT or SIGTERM asks for an orderly end; the second ends it at once.
void catch_signals()
{
    struct sigaction action {
    };
    action.sa_handler = [](int) { is_stopping = true; };
    action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
    for (const int signal : {SIGINT, SIGTERM})
        sigaction(signal, &action, nullptr);
    // A pipe without a reader, or a file at its limit, is only an output that fails.
    for (const int signal : {SIGPIPE, SIGXFSZ})
        std::signal(signal, SIG_IGN);
}

class Interval
{
public:
    explicit Interval(double seconds) : seconds_(seconds) {}

    /// If so, it starts again.
    bool has_passed()
    {
        if (gateway::seconds_since(start_) <= seconds_)
            return false;
        start_ = gateway::Clock::now();
        return true;
    }

private:
    double seconds_;
    gateway::Clock::time_point start_ = gateway::Clock::now();
};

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
                   "transmit", "keys", "json", "mqtt", "web", "config"});
    options.group("Source")
        .value("device", "KIND:ARGS",
               "the radio: uhd:type=b200, uhd:type=usrp2,addr=IP, soapy:driver=NAME, or "
               "zmq:tcp://HOST:PORT")
        .value("replay", "FILE|-", "a recording instead, played in real time")
        .flag("loop", "play it again and again")
        .value("format", "NAME",
               "the recording's sample format, as in cs16 (default: from its metadata or name)")
        .value("rate", "HZ", "sample rate (default: chosen for the channels, or the source's)")
        .value("center", "HZ", "or --centre: centre frequency (default: likewise)")
        .value("gain", "DB", "receive gain, or STAGE=DB,... (default: to suit the radio)")
        .value("antenna", "NAME", "the port to receive on, as in RX2")
        .value("inputs", "1|2", "2 combines both inputs of a B210, against fading and interference")
        .value("time-source", "NAME", "the radio's pulse per second: external, gpsdo, ...")
        .value("publish", "ADDRESS",
               "serve the radio's samples by ZeroMQ, as on tcp://127.0.0.1:5555");
    add_driver_options(options);
    add_listening_options(options);
    add_forwarding_options(options);
    add_output_options(options);
    options.value("web", "[HOST:]PORT",
                  "serve a live page, JSON and /metrics; on loopback unless a host is given");
    options.value("status", "SECONDS", "between status lines (default 30; 0 for none)");
    return options;
}

std::unique_ptr<gateway::Source> open_replay(const Options& options, const std::string& path)
{
    for (const char* name : {"gain", "antenna", "inputs", "publish", "clock-source", "time-source",
                             "analog-bw", "driver-setting"})
        require(!options.has(name), "--{} is for a --device", name);
    const Metadata given = metadata_from(options);
    Recording recording(path, given);
    check_outputs(options, recording.paths());
    for (const std::string& note : recording.take_notes())
        say(note);
    const double center_hz = center_of(recording, options);
    check_input(recording.rate_hz(), 1, 0);
    return std::make_unique<gateway::Replay>(std::move(recording), given, center_hz,
                                             options.has("loop"));
}

std::unique_ptr<gateway::Source> open_radio(const Options& options,
                                            const FrequencyRange& transmit_band)
{
    require(options.has("plan") || options.has("freq"),
            "no channels are given: give --plan, as in EU868, or --freq");
    check_outputs(options, {});
    gateway::RadioRequest request = radio_request_from(options);
    request.bands = bands_from(options);
    require(request.bands.size() <= 256, "{} channels are too many: give up to 128 for each modem",
            request.bands.size());
    request.tx_freq_hz = (transmit_band.low_hz + transmit_band.high_hz) / 2;
    auto radio = std::make_unique<gateway::Radio>(radio_program(), request, say);
    say("opening " + request.device);
    return radio;
}

Listening announce_listening(const Tuning& tuning, int inputs, const Options& options)
{
    Listening listening = listening_to(options, tuning, inputs);
    std::vector<ChannelBand> bands = bands_of(listening);
    say(fmt::format("listening to {} channel(s), in {} around {}",
                    is_search(options) ? "any" : std::to_string(bands.size()),
                    hertz(tuning.rate_hz), hertz(tuning.center_hz)));
    bands.erase(std::remove_if(bands.begin(), bands.end(),
                               [&](auto& band) { return !tuning.has_dc_on(band); }),
                bands.end());
    if (options.has("device") && !bands.empty())
        say("the radio's DC lies on " + names_of(bands) + ": a higher --rate could avoid that");
    return listening;
}

/// Until the source ends or a signal comes; or until a server has sent other channels, and it then
/// returns true.
bool receive(const Options& options, Forwarding& forwarding, const std::vector<Protocol>& protocols,
             std::optional<gateway::Dashboard>& dashboard)
{
    gateway::StationConfig config = forwarding.station_config();
    const std::optional<std::string> replay = options.text("replay");
    const std::unique_ptr<gateway::Source> source =
        replay ? open_replay(options, *replay) : open_radio(options, config.downlinks.band);
    catch_signals();

    std::optional<gateway::Station> station;
    StatusLine status_line;
    const double status_s = options.number("status").value_or(usual_status_s);
    Interval status_interval(status_s);
    Interval page_interval(gateway::Dashboard::update_interval_s);
    const auto is_unread = [&] { return config.servers.empty() && are_all_closed(config.outputs); };
    bool has_new_plan = false;
    for (; !is_stopping && !source->has_ended() && !is_unread() && !has_new_plan;
         has_new_plan = forwarding.follow_server()) {
        std::optional<gateway::Chunk> chunk = source->read();
        if (chunk && !station) {
            config.listening = announce_listening(source->tuning(),
                                                  static_cast<int>(chunk->inputs.size()), options);
            config.listening.protocols = protocols;
            config.outputs = outputs_from(options, source->tuning(), WriteMode::append);
            if (dashboard)
                config.outputs.push_back(dashboard->output_for(config.listening));
            station.emplace(config, *source);
            status_line = {};
        }
        if (!station)
            continue;
        if (chunk)
            station->push(std::move(*chunk));
        if (status_s > 0 && status_interval.has_passed())
            say(status_line.text(station->status()));
        if (dashboard && page_interval.has_passed())
            dashboard->update(station->status());
    }
    if (station)
        station->finish();
    say(station ? status_line.text(station->status()) : "no samples came");
    if (is_unread())
        end_by_broken_pipe();
    return has_new_plan && !is_stopping;
}

void await_plan(const Options& options, Forwarding& forwarding)
{
    if (options.has("device"))
        radio_request_from(options).check();
    catch_signals();
    while (!is_stopping && !forwarding.follow_server())
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

} // namespace

void run_gateway(const Words& words)
{
    Options options = gateway_options();
    if (!options.parse(words))
        return;
    require(options.has("device") != options.has("replay"),
            "give one source: --device, as in uhd:type=b200, or --replay FILE");
    require(options.number("status").value_or(0) >= 0, "--status must not be negative");
    keep_piped_plan(options);
    Forwarding forwarding(options);
    const std::vector<Protocol> protocols =
        forwarding.lacks_plan() ? protocols_from(options, "lorawan") : protocols_for(options);
    std::optional<gateway::Dashboard> dashboard;
    if (const std::optional<std::string> address = options.text("web"))
        say("the page is at " + dashboard.emplace(*address).url());
    if (forwarding.lacks_plan())
        await_plan(options, forwarding);
    while (!is_stopping) {
        try {
            if (!receive(options, forwarding, protocols, dashboard))
                return;
            say("the server has changed the channels");
        } catch (const std::invalid_argument& error) {
            if (!forwarding.restore_plan())
                throw;
            say(std::string("keeping the earlier channels, since ") + error.what());
        }
    }
}

} // namespace gr::chirphop::app
