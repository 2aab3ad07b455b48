#include "command.h"

#include "dsp/input_check.h"
#include "dsp/require.h"
#include "forwarding.h"
#include "listening.h"
#include "live/replay.h"
#include "outputs.h"
#include "radio_options.h"
#include "status_line.h"

#include <csignal>

namespace gr::chirphop::app {
namespace {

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

Options gateway_options()
{
    Options options(
        "gateway",
        "--device ARGS | --replay FILE  --plan NAME | --freq HZ [OPTIONS]\n\n"
        "Receives until it is stopped, and forwards to a network server if one is named.");
    options.group("Source")
        .value("device", "KIND:ARGS",
               "uhd:type=b200, uhd:type=usrp2,addr=IP, soapy:driver=NAME, or zmq:tcp://HOST:PORT")
        .value("replay", "FILE|-", "or a recording, played in real time")
        .flag("loop", "play it again and again")
        .value("format", "cf32|cs16|cs8|cu8",
               "the recording's (default: from its metadata or name)")
        .value("rate", "HZ", "sample rate (default: chosen for the channels, or the source's)")
        .value("center", "HZ", "centre frequency (default: likewise)")
        .value("gain", "DB", "default: 60 % of the radio's range")
        .value("antenna", "NAME", "as in RX2")
        .value("inputs", "1|2", "2 combines both inputs of a B210, for LR-FHSS and SFusion")
        .value("time-source", "NAME", "the radio's pulse per second: external, gpsdo, ...")
        .value("publish", "ADDRESS",
               "serve the radio's samples by ZeroMQ, as on tcp://127.0.0.1:5555");
    add_listening_options(options);
    add_forwarding_options(options);
    add_output_options(options);
    options.value("status", "SECONDS", "between status lines (default 30; 0 for none)");
    return options;
}

std::unique_ptr<live::Source> open_replay(const Options& options, const std::string& path)
{
    for (const char* name : {"gain", "antenna", "inputs", "publish", "clock-source", "time-source"})
        require(!options.has(name), "--{} is for a --device", name);
    const io::Metadata given = metadata_from(options);
    io::Recording recording(path, given);
    check_outputs(options, recording.paths());
    for (const std::string& note : recording.take_notes())
        say(note);
    const double center_hz = center_of(recording, options);
    dsp::check_input(recording.rate_hz(), 1, 0);
    return std::make_unique<live::Replay>(std::move(recording), given, center_hz,
                                          options.has("loop"));
}

std::unique_ptr<live::Source> open_radio(const Options& options,
                                         const std::optional<ForwarderConfig>& forwarder)
{
    require(options.has("plan") || options.has("freq"),
            "no channels are given: give --plan, as in EU868, or --freq");
    check_outputs(options, {});
    live::RadioRequest request = radio_request_from(options);
    request.spans = live::spans_of(listening_from(options, 0));
    require(request.spans.size() <= 256, "{} channels are too many: give up to 128 for each modem",
            request.spans.size());
    if (forwarder)
        request.tx_freq_hz = (forwarder->transmit_low_hz + forwarder->transmit_high_hz) / 2;
    auto radio = std::make_unique<live::Radio>(radio_program(), request, say);
    say("opening " + request.device);
    return radio;
}

Listening listening_to(const live::Tuning& tuning, int inputs, const Options& options)
{
    Listening listening = listening_from(options, tuning.center_hz);
    set_input(listening, options, tuning, inputs);
    std::vector<live::Span> spans = live::spans_of(listening);
    say(fmt::format("listening to {} channel(s), in {} round {}", spans.size(),
                    hertz(tuning.rate_hz), hertz(tuning.center_hz)));
    spans.erase(std::remove_if(spans.begin(), spans.end(),
                               [&](auto& span) { return !tuning.has_dc_on(span); }),
                spans.end());
    if (options.has("device") && !spans.empty())
        say("the radio's DC lies on " + names_of(spans) + ": a higher --rate could avoid that");
    return listening;
}

/// Everything after the source.
class Gateway
{
public:
    Gateway(const Options& options, const std::optional<ForwarderConfig>& forwarder,
            const live::Source& source, const Listening& listening)
        : radio_(dynamic_cast<const live::Radio*>(&source)),
          outputs_(options, source.tuning(), io::File::Mode::append),
          reception_(listening, source.tuning().rate_hz,
                     [this](const Record& frame) { deliver(frame); })
    {
        for (const io::Output& output : outputs_.all)
            outlets_.emplace_back(output, say);
        if (forwarder)
            forwarding_.emplace(*forwarder, options, live::spans_of(listening), radio_);
    }

    void push(live::Chunk chunk)
    {
        const auto shared = std::make_shared<const live::Chunk>(std::move(chunk));
        const std::lock_guard lock(
            mutex_); // the recorder must have the samples before their frames
        const std::int64_t first = reception_.push(shared);
        if (outputs_.recorder)
            outputs_.recorder->append(first, shared->inputs.front().data(), shared->size());
    }

    /// Throws if a lane has failed.
    void check()
    {
        std::int64_t bad = 0;
        for (const live::Lane::Status& lane : reception_.status().lanes)
            bad += lane.counters.bad;
        const std::lock_guard lock(mutex_);
        if (forwarding_ && bad > counted_bad_)
            forwarding_->forwarder().count_bad(bad - std::exchange(counted_bad_, bad));
    }

    void finish()
    {
        reception_.finish();
        check();
        for (io::Outlet& outlet : outlets_)
            outlet.close();
    }

    std::string status()
    {
        std::int64_t undelivered = undelivered_;
        for (const io::Outlet& outlet : outlets_)
            undelivered += outlet.dropped();
        return status_line_.text(reception_.status(), undelivered) +
               (radio_ != nullptr ? fmt::format(", reopened {}", radio_->reopenings()) : "") +
               (forwarding_ ? forwarding_->status() : "");
    }

private:
    void deliver(const Record& frame)
    {
        const std::lock_guard lock(mutex_);
        if (forwarding_) {
            counted_bad_ += frame.text("crc") == "bad" ? 1 : 0;
            forwarding_->forwarder().write(frame);
        }
        for (io::Outlet& outlet : outlets_) {
            try {
                outlet.write(frame);
            } catch (const std::invalid_argument&) {
                ++undelivered_;
            }
        }
    }

    const live::Radio* radio_;
    Outputs outputs_;
    std::list<io::Outlet> outlets_;
    std::optional<Forwarding> forwarding_;
    std::mutex mutex_;
    std::int64_t counted_bad_ = 0; ///< bad frames that the forwarder knows of
    std::atomic<std::int64_t> undelivered_ = 0;
    StatusLine status_line_;
    live::Reception reception_; ///< last, because its threads use the others
};

} // namespace

void gateway(const Words& words)
{
    Options options = gateway_options();
    if (!options.parse(words))
        return;
    require(options.has("device") != options.has("replay"),
            "give one source: --device, as in uhd:type=b200, or --replay FILE");
    const double status_s = options.number("status").value_or(30);
    require(status_s >= 0, "--status must not be negative");
    const std::optional<ForwarderConfig> forwarder = forwarder_config_from(options);
    const std::optional<std::string> replay = options.text("replay");
    const std::unique_ptr<live::Source> source =
        replay ? open_replay(options, *replay) : open_radio(options, forwarder);
    catch_signals();

    std::optional<Gateway> gateway;
    live::Clock::time_point last_check = live::Clock::now();
    live::Clock::time_point last_status = last_check;
    while (!is_stopping && !source->has_ended()) {
        std::optional<live::Chunk> chunk = source->read();
        if (chunk && !gateway)
            gateway.emplace(
                options, forwarder, *source,
                listening_to(source->tuning(), static_cast<int>(chunk->inputs.size()), options));
        if (!gateway)
            continue;
        if (chunk)
            gateway->push(std::move(*chunk));
        if (live::seconds_since(last_check) > 1) {
            last_check = live::Clock::now();
            gateway->check();
        }
        if (status_s > 0 && live::seconds_since(last_status) > status_s) {
            last_status = live::Clock::now();
            say(gateway->status());
        }
    }
    if (gateway)
        gateway->finish();
    say(gateway ? gateway->status() : "no samples came");
}

} // namespace gr::chirphop::app
