// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/recording_set.h>

#include "core/require.h"
#include "core/survey.h"
#include "options/listening.h"
#include "terminal/progress.h"
#include "terminal/table.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <cstring>
#include <map>
#include <set>

namespace gr::chirphop::app {
namespace {

using Findings = std::vector<lora::Survey::Finding>;

/// As the options take it: 868.1M, 125k.
std::string compact(double hz)
{
    return std::abs(hz) >= 1e6 ? fmt::format("{:.10g}M", hz / 1e6)
           : hz == 0           ? "0"
                               : fmt::format("{:.7g}k", hz / 1e3);
}

std::string for_shell(const std::string& word)
{
    const bool is_plain = std::all_of(word.begin(), word.end(), [](unsigned char c) {
        return std::isalnum(c) != 0 || std::strchr("+-./_", c) != nullptr;
    });
    return is_plain ? word : "'" + boost::replace_all_copy(word, "'", "'\\''") + "'";
}

void print_findings(const Findings& findings)
{
    Table table(false);
    for (const lora::Survey::Finding& each : findings)
        table.print(
            {{"freq", fmt::format("{:>10}", compact(each.channel.freq_hz))},
             {"bw", fmt::format("{:>7}", compact(each.channel.bw_hz))},
             {"sf", fmt::format("{:<14}", fmt::to_string(fmt::join(each.channel.sfs, ",")))},
             {"inverted", each.channel.invert_iq ? "yes" : "no"},
             {"frames", std::to_string(each.frames)},
             {"best_snr_db", fmt::format("{:.1f}", each.best_snr_db)},
             {"sync_word", fmt::format("{:#04x}", fmt::join(each.sync_words, ","))}});
}

/// One for each bandwidth and direction.
void print_commands(const Findings& findings, const Options& options)
{
    std::map<std::pair<double, bool>, std::pair<Words, std::set<int>>> groups;
    for (const lora::Survey::Finding& each : findings) {
        auto& [freqs, sfs] = groups[{each.channel.bw_hz, each.channel.invert_iq}];
        freqs.push_back(compact(each.channel.freq_hz));
        sfs.insert(each.channel.sfs.begin(), each.channel.sfs.end());
    }
    std::string start = "chirphop decode " + for_shell(options.text("file").value_or(""));
    for (const char* name : {"format", "rate", "center"})
        if (const std::optional<std::string> value = options.text(name))
            start += fmt::format(" --{} {}", name, for_shell(*value));
    print_line("");
    for (const auto& [kind, group] : groups)
        print_line(fmt::format("{} --freq={} --bw {} --sf {}{}", start, fmt::join(group.first, ","),
                               compact(kind.first), fmt::join(group.second, ","),
                               kind.second ? " --invert-iq" : ""));
}

} // namespace

void run_scan(const Words& words)
{
    Options options(
        "scan",
        "FILE|- [OPTIONS]\n\nTells which LoRa channels a recording holds, and how to decode them.",
        "file");
    add_recording_options(options);
    options.group("Search")
        .value("bw", "HZ,...", "bandwidths (default: the transceivers' that suit the sample rate)")
        .value("seconds", "N", "how much of the recording (default 20)");
    if (!options.parse(words))
        return;
    require(options.has("file"), "no recording is named: chirphop scan FILE");
    const double max_s = options.number("seconds").value_or(20);
    require(max_s > 0, "--seconds must be positive");
    RecordingSet recordings({options.text("file").value_or("")}, metadata_from(options));
    const Recording& recording = recordings.first();
    for (const std::string& note : recordings.take_notes())
        say(note);
    std::vector<double> bandwidths_hz = options.hertz_list("bw");
    std::transform(bandwidths_hz.begin(), bandwidths_hz.end(), bandwidths_hz.begin(),
                   lora::exact_bandwidth_hz);
    lora::Survey survey(recording.rate_hz(), recording.center_hz().value_or(0), bandwidths_hz);

    const std::optional<std::uint64_t> total = recording.total_samples();
    const double goal_s =
        total ? std::min(max_s, static_cast<double>(*total) / recording.rate_hz()) : max_s;
    Progress progress;
    double seconds = 0;
    for (std::size_t count = 0; seconds < max_s && (count = recordings.read()) > 0;) {
        survey.push(recordings.samples().front(), count);
        seconds += static_cast<double>(count) / recording.rate_hz();
        progress.show(std::min(1.0, seconds / goal_s), fmt::format("{:.1f} s", seconds));
    }
    const Findings findings = survey.finish();
    progress.clear();

    Words searched;
    for (const double bw_hz : survey.bandwidths_hz())
        searched.push_back(compact(bw_hz));
    say(fmt::format("searched {}{:.1f} s at {}", seconds < max_s ? "" : "the first ", seconds,
                    fmt::join(searched, ", ")));
    if (findings.empty())
        return say("no LoRa frame with a header is in it: check --rate and --format, or try "
                   "--seconds, --bw, or decode --modem lr-fhss");
    if (!recording.center_hz())
        say("the recording's centre is unknown, so the frequencies are offsets from it");
    print_findings(findings);
    print_commands(findings, options);
}

} // namespace gr::chirphop::app
