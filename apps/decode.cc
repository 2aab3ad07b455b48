// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/recording_receiver.h>
#include <gnuradio/chirphop/sites.h>

#include "base/require.h"
#include "options/options.h"
#include "outputs/choice.h"
#include "outputs/history_output.h"
#include "plans/input_notes.h"
#include "receiver/ppm_estimate.h"
#include "survey/diagnosis.h"
#include "survey/remarks.h"
#include "terminal/plot.h"
#include "terminal/progress.h"
#include "terminal/spectrogram.h"

#include <filesystem>
#include <map>
#include <set>
#include <unistd.h>

namespace gr::chirphop::app {
namespace {

Options decode_options()
{
    Options options("decode",
                    "FILE|- [OPTIONS]\n\nPrints the frames in an IQ recording: raw "
                    "samples, WAV, SigMF or its archive, SDRangel's .sdriq, a PortaPack's capture, "
                    "or GNU Radio's File Meta Sink. '-' is standard input.",
                    "file");
    options.example("capture.cs8 --rate 2M --center 867.8M --freq 868.1M,868.3M")
        .example("unknown.sigmf-data --plan auto --protocol auto")
        .everyday({"rate", "format", "center", "freq", "plan", "modem", "bw", "sf", "protocol",
                   "keys", "json", "plot"});
    options.add("recording")
        .add("excerpt")
        .add_own({Row(Type::path, "combine", "",
                      "Another antenna's recording of the same time, on the same clock; for "
                      "SFusion, any receiver's. Up to 7 add up."),
                  Row(Type::path, "site", "",
                      "Another gateway's recording of the same time, with its own crystal and a "
                      "start within some milliseconds. Up to 7 add up.")});
    options.add_listening().add_outputs().add_own(
        {Row(Type::path, "plot", "", "Draws the spectrogram, with every frame marked.")
             .as_option("plot", "FILE.png")});
    return options;
}

/// Shows work that gives no samples. Where no progress line shows, long work is named once.
Waiting shown_on(Progress& progress)
{
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::seconds patience(3);
    // When each work was first heard of; nothing once it has been named.
    using Starts = std::map<std::string, std::optional<Clock::time_point>>;
    return [&progress, starts = std::make_shared<Starts>()](const std::string& work, double share) {
        progress.show(share, work);
        auto& start = starts->try_emplace(work, Clock::now()).first->second;
        if (!progress.is_visible() && start && Clock::now() - *start > patience) {
            say(fmt::format("still {}, of which {:.0f} % is done", work, 100 * share));
            start.reset();
        }
    };
}

RecordingSet open_recordings(const Options& options, Progress& progress)
{
    const std::optional<std::string> path = options.text("file");
    require(path.has_value(), "no recording is named: chirphop decode FILE --rate HZ");
    Words paths = options.repeats("combine");
    paths.insert(paths.begin(), path.value_or(""));
    RecordingSet recordings(paths, metadata_with_excerpt(options), shown_on(progress));
    progress.clear();
    return recordings;
}

/// A recording that counted twice would make its noise look like a signal.
Words site_paths(const Options& options)
{
    Words paths = options.repeats("site");
    std::set seen{std::filesystem::weakly_canonical(options.text("file").value_or(""))};
    for (const std::string& path : paths)
        require(seen.insert(std::filesystem::weakly_canonical(path)).second,
                "{} is named twice: give each site's recording once", path);
    require(paths.empty() || !options.has("save-iq"),
            "--save-iq saves only the first site's samples: leave out --site or --save-iq");
    return paths;
}

OutputsConfig checked_outputs(const Options& options, Words inputs)
{
    OutputsConfig config = outputs_from(options);
    if (!config.pcap)
        options.note_unused({"rssi_offset_db"}, "counts only with --pcap");
    for (const char* name : {"config", "site"})
        for (const std::string& path : options.repeats(name))
            inputs.push_back(path);
    refuse_overwriting(options, inputs, {"jsonl", "pcap", "kiss_file", "plot"});
    return config;
}

/// To all that need them before their frames.
void give_samples(const RecordingReceiver::Stretch& stretch, const std::vector<Output>& outputs,
                  std::optional<Spectrogram>& spectrogram)
{
    for (const Output& output : outputs) {
        if (output.retune && stretch.follows_retune)
            output.retune(stretch.tuning.center_hz);
        if (output.take_samples)
            output.take_samples(stretch.first, stretch.antennas.front(), stretch.count);
    }
    if (spectrogram && stretch.follows_retune)
        spectrogram->retune(stretch.tuning.center_hz);
    if (spectrogram)
        spectrogram->push(stretch.antennas.front(), stretch.count);
}

/// The picture's times count from the first sample that it shows.
Frame moved_earlier(Frame frame, double skipped_s)
{
    frame.time_s -= skipped_s;
    return frame;
}

std::string picture_title(const Recording& recording, double skipped_s)
{
    const std::string name = std::filesystem::path(recording.paths().front()).filename();
    return skipped_s > 0 ? fmt::format("{}, from {:g} s on", name, skipped_s) : name;
}

Diagnosis::Request diagnosis_request(const Options& options, const Listening& listening)
{
    const bool is_scripted =
        (options.has("json") || options.has("csv")) && isatty(STDERR_FILENO) == 0;
    return {options.text("file").value_or(""),
            metadata_with_excerpt(options),
            listening,
            options.has("plan"),
            options.has("implicit"),
            is_scripted,
            &options};
}

} // namespace

void run_decode(const Words& words)
{
    Options options = decode_options();
    if (!options.parse(words))
        return;
    ListeningRequest request(options);
    const auto started = std::chrono::steady_clock::now();
    Progress progress;
    RecordingSet recordings = open_recordings(options, progress);
    const Recording& recording = recordings.first();
    for (const std::string& note : recordings.take_notes())
        say(note);
    const OutputsConfig outputs_config = checked_outputs(options, recordings.paths());
    if (const Record& saved = recording.saved_frame(); request.assume(saved))
        say(fmt::format("{} at {}, from the SigMF metadata", saved.text("modem"),
                        hertz(saved.number("bw_hz"))));
    const std::optional<std::string> picture = options.text("plot");
    if (picture)
        check_plot_path(*picture);
    const Words other_sites = site_paths(options);
    const auto listening_for =
        [&, asked = listening_on(recordings, request, say)](const Tuning& tuning) {
            Listening listening = asked(tuning);
            listening.show_bad = listening.show_bad || picture;
            return other_sites.empty() ? listening : Sites::prepared(listening);
        };
    RecordingReceiver receiver(recordings, listening_for);
    const Listening& listening = receiver.first_listening();
    std::optional<Sites> sites;
    if (!other_sites.empty())
        sites.emplace(other_sites, metadata_with_excerpt(options), listening_for, receiver);
    const bool is_retuned = recordings.captures().size() > 1;
    // An unknown centre may have been inferred from the channels.
    const Tuning tuning{recording.rate_hz(),
                        recording.center_hz().value_or(is_retuned ? 0 : listening.center_hz)};
    std::optional<Spectrogram> spectrogram;
    if (picture)
        spectrogram.emplace(tuning, is_retuned);
    const std::vector<Output> outputs = outputs_for(outputs_config, tuning, WriteMode::replace);
    recall_history(outputs_config, listening.protocols);
    if (const std::optional<Timestamp>& start = listening.air.start_time)
        if (const auto note = note_on_history_days(outputs_config, start->seconds()))
            say(*note);
    if (outputs_config.kiss_file && !listening.air.start_time)
        say("the recording's time is unknown, so the KISS file gets no timestamps: give "
            "--start-time");
    options.warn_of_unread();
    for (const Output& output : outputs)
        output.maintain();
    std::optional<Diagnosis> diagnosis(std::in_place, recording,
                                       diagnosis_request(options, listening));

    const double skipped_s = receiver.position_s();
    PpmEstimate ppm_estimate(listening);
    const auto print = [&](const std::vector<Frame>& frames) {
        for (const Frame& frame : frames) {
            if (spectrogram)
                spectrogram->mark(moved_earlier(frame, skipped_s));
            if (frame.crc == Crc::bad && !options.has("show-bad"))
                continue;
            progress.clear();
            const Record record = record_of(frame, listening.protocols);
            ppm_estimate.add(frame);
            for (const Output& output : outputs)
                if (const Job job = output.prepare(record))
                    job();
            if (Diagnosis::is_settled_by(frame))
                diagnosis.reset();
        }
    };

    const auto say_notes = [&] {
        for (const std::string& note : receiver.take_notes()) {
            progress.clear();
            say(note);
        }
    };

    while (const std::optional<RecordingReceiver::Stretch> stretch = receiver.read()) {
        say_notes();
        give_samples(*stretch, outputs, spectrogram);
        print(sites ? sites->merge(stretch->frames, receiver.position_s()) : stretch->frames);
        if (diagnosis)
            diagnosis->watch(stretch->antennas.front(), stretch->count);
        const double samples = receiver.seconds() * recording.rate_hz();
        const auto total = recording.total_samples();
        progress.show(
            total ? std::optional(std::min(1.0, samples / static_cast<double>(*total)))
                  : std::nullopt,
            fmt::format("{:.1f} s, {} frames", receiver.position_s(), receiver.counters().frames));
    }
    print(sites ? sites->merge(receiver.finish(), INFINITY) : receiver.finish());
    progress.clear();

    say_notes();
    for (const std::string& note : sites ? sites->take_notes() : Words{})
        say(note);
    if (picture && spectrogram)
        spectrogram->draw(picture_title(recording, skipped_s), *picture);
    const Counters counters = receiver.counters();
    if (const std::string removed = receiver.interference().text(); !removed.empty())
        say("removed " + removed);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    say(fmt::format("{} good frame(s) and {} bad in {:.2f} s of signal, decoded in {:.2f} s",
                    sites ? sites->frames() : counters.frames, counters.bad, receiver.seconds(),
                    taken.count()));
    if (counters.dropped > 0)
        say(fmt::format("{} preamble(s) were dropped because too many overlapped",
                        counters.dropped));
    for (const std::string& remark : remarks_on(counters, ppm_estimate.suggestion()))
        say(remark);
    if (diagnosis)
        for (const std::string& hint : diagnosis->hints(counters))
            say("hint: " + hint);
}

} // namespace gr::chirphop::app
