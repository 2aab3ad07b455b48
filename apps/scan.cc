// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/recording_receiver.h>

#include "base/require.h"
#include "options/options.h"
#include "survey/survey.h"
#include "terminal/progress.h"
#include "terminal/table.h"
#include "text/text.h"
#include "text/wrap.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <cstring>

namespace gr::chirphop::app {
namespace {

using Findings = std::vector<Survey::Finding>;

std::string for_shell(const std::string& word)
{
    const bool is_plain = std::all_of(word.begin(), word.end(), [](unsigned char c) {
        return std::isalnum(c) != 0 || std::strchr("+-./_", c) != nullptr;
    });
    return is_plain ? word : "'" + boost::replace_all_copy(word, "'", "'\\''") + "'";
}

/// As --sf takes them: 5,7-12.
std::string ranges_of(const std::vector<int>& sfs)
{
    std::string text;
    for (std::size_t index = 0; index < sfs.size(); ++index) {
        const bool follows = index > 0 && sfs[index] == sfs[index - 1] + 1;
        const bool is_followed = index + 1 < sfs.size() && sfs[index + 1] == sfs[index] + 1;
        if (!follows || !is_followed)
            text += fmt::format("{}{}", follows ? "-" : index > 0 ? "," : "", sfs[index]);
    }
    return text;
}

/// A list in a narrow column.
std::string folded(const std::string& list)
{
    constexpr std::size_t list_columns = 10;
    return list.empty() ? "-" : fmt::to_string(fmt::join(wrapped(list, list_columns), "\n"));
}

void print_findings(const Findings& findings)
{
    std::vector<Table::Row> rows;
    for (const Survey::Finding& each : findings)
        rows.push_back(
            {{"freq", compact_hertz(each.channel.freq_hz)},
             {"bw", compact_hertz(each.channel.bw_hz)},
             {"sf", folded(ranges_of(each.channel.sfs))},
             {"inverted", each.channel.invert_iq ? "yes" : "no"},
             {"frames", std::to_string(each.frames)},
             {"snr_db", fmt::format("{:.1f}", each.best_snr_db)},
             {"sync_word", folded(fmt::format("{:#04x}", fmt::join(each.sync_words, ",")))},
             {"modem", each.modem}});
    Table(false).print_all(rows);
}

/// The one that decodes all that was found.
void print_command(const Options& options)
{
    std::string line = "chirphop decode " + for_shell(options.text("file").value_or(""));
    for (const char* name : {"format", "rate", "center"})
        if (const std::optional<std::string> value = options.text(name))
            line += fmt::format(" --{} {}", name, for_shell(*value));
    if (options.has("bw"))
        line += " --bw " + for_shell(fmt::to_string(fmt::join(options.list("bw"), ",")));
    print_line("");
    print_line(line + " --plan auto");
}

} // namespace

void run_scan(const Words& words)
{
    Options options("scan",
                    "FILE|- [OPTIONS]\n\nLists the LoRa and LR-FHSS channels in a recording: a "
                    "summary of decode --plan auto.",
                    "file");
    options.example("unknown.cs8 --rate 2M");
    const Row searched = Row(Type::number, "seconds", "", "How much of the recording to search.")
                             .in("s")
                             .by_default(20.0);
    options.add("recording").add("search widths").add_own({searched});
    if (!options.parse(words))
        return;
    require(options.has("file"), "no recording is named: chirphop scan FILE");
    const double max_s = table::number(searched, options).value_or(0);
    require(max_s > 0, "--seconds must be positive");
    RecordingSet recordings({options.text("file").value_or("")}, metadata_from(options));
    const Recording& recording = recordings.first();
    for (const std::string& note : recordings.take_notes())
        say(note);
    RecordingReceiver receiver(recordings, [&](const Tuning& tuning) {
        return search_from({}, options, tuning.rate_hz, tuning.center_hz);
    });

    const std::optional<std::uint64_t> total = recording.total_samples();
    const double goal_s =
        total ? std::min(max_s, static_cast<double>(*total) / recording.rate_hz()) : max_s;
    Progress progress;
    const Findings findings = survey_of(receiver, [&](double seconds) {
        progress.show(std::min(1.0, seconds / goal_s), fmt::format("{:.1f} s", seconds));
        return seconds < max_s;
    });
    progress.clear();
    const double seconds = receiver.seconds();
    for (const std::string& note : receiver.take_notes())
        say(note);

    say(fmt::format("searched {}{:.1f} s for {}", seconds < max_s ? "" : "the first ", seconds,
                    search_scope(receiver.first_listening())));
    if (findings.empty())
        return say("no LoRa frame with a header is in it, and no LR-FHSS frame: try --seconds or "
                   "--bw, or run decode for hints");
    if (!recording.center_hz())
        say("the recording's centre is unknown, so the frequencies are offsets from it");
    print_findings(findings);
    print_command(options);
}

} // namespace gr::chirphop::app
