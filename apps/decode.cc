#include "command.h"

#include "diagnosis.h"
#include "dsp/fft.h"
#include "dsp/require.h"
#include "io/frame_text.h"
#include "io/recording.h"
#include "lora_options.h"
#include "progress.h"

namespace gr::chirphop::app {
namespace {

/// Samples read at a time: more wakes the threads less often, fewer stays in the caches.
constexpr std::size_t chunk_samples = 1 << 17;

Options decode_options()
{
    Options options("decode",
                    "FILE|- [OPTIONS]\n\nPrints the frames in an IQ recording: raw "
                    "samples, WAV or SigMF. '-' is standard input.",
                    "file");
    options.group("Input")
        .value("rate", "HZ", "sample rate, as in 2M (default: from the metadata or the name)")
        .value("format", "cf32|cs16|cs8|cu8", "sample format (default: likewise)")
        .value("center", "HZ", "the recording's centre frequency (default: likewise)")
        .value("freq", "HZ,...", "the channels' centres (default: the recording's centre)")
        .value("modem", "NAME,...", "lora (default)");
    add_listening_options(options);
    add_strategy_options(options);
    options.group("Output")
        .flag("json", "one JSON object a line, instead of a table")
        .flag("show-bad", "also print frames that fail their CRC");
    return options;
}

io::Recording open_recording(const Options& options)
{
    const std::optional<std::string> path = options.text("file");
    require(path.has_value(), "no recording is named: chirphop decode FILE --rate HZ");
    io::Metadata given;
    if (const std::optional<std::string> format = options.text("format"))
        given.format = io::parse_sample_format(*format);
    given.rate_hz = options.hertz("rate");
    given.center_hz = options.hertz("center");
    return {path.value_or(""), given};
}

/// Where the channels lie when the recording's centre is not known.
double assumed_center(const std::vector<double>& freqs_hz, double rate_hz)
{
    if (freqs_hz.empty())
        return 0;
    if (std::all_of(freqs_hz.begin(), freqs_hz.end(),
                    [=](double hz) { return std::abs(hz) < rate_hz; })) {
        say("the recording's centre is unknown: taking --freq as offsets from it");
        return 0;
    }
    require(freqs_hz.size() == 1,
            "the recording's centre is unknown, so the channels cannot be placed: give --center");
    say("the recording's centre is unknown: taking it as " + hertz(freqs_hz.front()) +
        ". Give --center if it is not");
    return freqs_hz.front();
}

lora::ReceiverConfig receiver_config(const Options& options, const io::Recording& recording)
{
    for (const std::string& modem : options.list("modem"))
        require(lower_case(modem) == "lora", "unknown modem '{}': choose from lora", modem);
    lora::ReceiverConfig config;
    std::vector<double> freqs_hz = options.hertz_list("freq");
    config.rate_hz = recording.rate_hz();
    config.center_hz =
        recording.center_hz() ? *recording.center_hz() : assumed_center(freqs_hz, config.rate_hz);
    if (freqs_hz.empty())
        freqs_hz = {config.center_hz};
    config.channels.clear();
    for (const double freq_hz : freqs_hz)
        config.channels.push_back(channel_from(options, freq_hz));
    apply_listening_options(options, config);
    require(!is_perfect_sync(options), "--sync perfect is only for simulate");
    apply_strategy_options(options, config);
    config.show_bad = options.has("show-bad");
    return config;
}

} // namespace

void decode(const Words& words)
{
    Options options = decode_options();
    if (!options.parse(words))
        return;
    const auto started = std::chrono::steady_clock::now();
    io::Recording recording = open_recording(options);
    for (const std::string& note : recording.take_notes())
        say(note);
    const lora::ReceiverConfig config = receiver_config(options, recording);
    lora::Receiver receiver(config);
    std::optional<Diagnosis> diagnosis(std::in_place, recording.format(), config);

    Progress progress;
    bool needs_heading = !options.has("json");
    const auto print = [&](const std::vector<Frame>& frames) {
        for (const Frame& frame : frames) {
            progress.clear();
            if (std::exchange(needs_heading, false))
                print_line(io::table_heading());
            const Record record = record_of(frame);
            print_line(options.has("json") ? io::json_line(record) : io::table_row(record));
            if (frame.crc != Crc::bad)
                diagnosis.reset();
        }
    };

    dsp::Buffer chunk(chunk_samples);
    double samples = 0;
    while (const std::size_t count = recording.read(chunk.data(), chunk.size())) {
        print(receiver.push(chunk.data(), count));
        if (diagnosis)
            diagnosis->watch(chunk.data(), count);
        samples += static_cast<double>(count);
        const auto total = recording.total_samples();
        progress.show(total ? std::optional(samples / static_cast<double>(*total)) : std::nullopt,
                      fmt::format("{:.1f} s, {} frames", samples / config.rate_hz,
                                  receiver.counters().frames));
    }
    print(receiver.finish());
    progress.clear();

    for (const std::string& note : recording.take_notes())
        say(note);
    const lora::Counters counters = receiver.counters();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    say(fmt::format("{} good frame(s) and {} bad in {:.2f} s of signal, decoded in {:.2f} s",
                    counters.frames, counters.bad, samples / config.rate_hz, taken.count()));
    if (counters.dropped > 0)
        say(fmt::format("{} preamble(s) were dropped because too many overlapped",
                        counters.dropped));
    if (diagnosis)
        for (const std::string& hint : diagnosis->hints(counters))
            say("hint: " + hint);
}

} // namespace gr::chirphop::app
