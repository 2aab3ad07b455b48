#include "command.h"

#include "diagnosis.h"

#include "dsp/require.h"
#include "io/frame_text.h"
#include "io/recording_set.h"
#include "listening.h"
#include "progress.h"

namespace gr::chirphop::app {
namespace {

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
        .value("combine", "FILE",
               "another antenna's recording of the same time, for LR-FHSS and SFusion; may be "
               "repeated");
    add_listening_options(options);
    options.group("Output").flag("json", "one JSON object a line, instead of a table");
    return options;
}

io::RecordingSet open_recordings(const Options& options)
{
    const std::optional<std::string> path = options.text("file");
    require(path.has_value(), "no recording is named: chirphop decode FILE --rate HZ");
    io::Metadata given;
    if (const std::optional<std::string> format = options.text("format"))
        given.format = io::parse_sample_format(*format);
    given.rate_hz = options.hertz("rate");
    given.center_hz = options.hertz("center");
    Words paths = options.paths("combine");
    paths.insert(paths.begin(), path.value_or(""));
    return {paths, given};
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

Listening listening_for(const Options& options, const io::RecordingSet& recordings)
{
    const io::Recording& recording = recordings.first();
    const std::vector<double> freqs_hz = options.hertz_list("freq");
    const double center_hz = recording.center_hz() ? *recording.center_hz()
                                                   : assumed_center(freqs_hz, recording.rate_hz());
    Listening listening =
        listening_from(options, freqs_hz.empty() ? std::vector{center_hz} : freqs_hz);
    require(recordings.size() == 1 || listening.lr_fhss || listening.sfusion,
            "--combine needs --modem lr-fhss or sfusion: LoRa takes one input");
    set_input(listening, recording.rate_hz(), center_hz, recordings.size());
    return listening;
}

} // namespace

void decode(const Words& words)
{
    Options options = decode_options();
    if (!options.parse(words))
        return;
    const auto started = std::chrono::steady_clock::now();
    io::RecordingSet recordings = open_recordings(options);
    const io::Recording& recording = recordings.first();
    for (const std::string& note : recordings.take_notes())
        say(note);
    const Listening listening = listening_for(options, recordings);
    MultiReceiver receiver(listening);
    std::optional<Diagnosis> diagnosis(std::in_place, recording.format(), listening.lora);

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

    double samples = 0;
    while (const std::size_t count = recordings.read()) {
        print(receiver.push(recordings.samples(), count));
        if (diagnosis)
            diagnosis->watch(recordings.samples().front(), count);
        samples += static_cast<double>(count);
        const auto total = recording.total_samples();
        progress.show(total ? std::optional(samples / static_cast<double>(*total)) : std::nullopt,
                      fmt::format("{:.1f} s, {} frames", samples / recording.rate_hz(),
                                  receiver.counters().frames));
    }
    print(receiver.finish());
    progress.clear();

    for (const std::string& note : recordings.take_notes())
        say(note);
    const Counters counters = receiver.counters();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    say(fmt::format("{} good frame(s) and {} bad in {:.2f} s of signal, decoded in {:.2f} s",
                    counters.frames, counters.bad, samples / recording.rate_hz(), taken.count()));
    if (counters.dropped > 0)
        say(fmt::format("{} preamble(s) were dropped because too many overlapped",
                        counters.dropped));
    if (diagnosis)
        for (const std::string& hint : diagnosis->hints(counters))
            say("hint: " + hint);
}

} // namespace gr::chirphop::app
