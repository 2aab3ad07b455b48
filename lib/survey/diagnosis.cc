// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/diagnosis.h"

#include <gnuradio/chirphop/keyword_settings.h>
#include <gnuradio/chirphop/listening.h>

#include "survey/advice.h"
#include "text/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

namespace gr::chirphop {
namespace {

/// Samples that are searched: usually, briefly, and for each other format or rate. A million take
/// about a fifth of a second.
constexpr std::size_t search_samples = 1 << 24;
constexpr std::size_t brief_samples = 1 << 20;
constexpr std::size_t trial_samples = 1 << 21;
/// Samples of a pipe that are kept for that.
constexpr std::size_t max_kept = 1 << 22;
/// A flood of chirps makes a search much slower, so it also ends after this many seconds of CPU.
constexpr double search_cpu_s = 8;
constexpr double brief_cpu_s = 2;
constexpr std::size_t max_channel_hints = 3;

/// Radios' usual rates are these times a power of two. A rate that is wrong by such a power only
/// makes the frames seem to have another width.
constexpr std::array usual_rates_hz{2e6, 2.048e6, 2.4e6, 2.5e6, 3e6};

std::string summary_of(const Survey::Finding& finding)
{
    return fmt::format("{} {} frame(s) at {}", finding.frames, finding.modem,
                       compact_hertz(finding.channel.freq_hz));
}

double best_snr_db(const std::vector<Survey::Finding>& findings)
{
    double best_db = -INFINITY;
    for (const Survey::Finding& finding : findings)
        best_db = std::max(best_db, finding.best_snr_db);
    return best_db;
}

} // namespace

Diagnosis::Diagnosis(const Recording& recording, Request request)
    : request_(std::move(request)), used_(request_.given),
      is_pipe_(request_.path == "-" || !recording.total_samples())
{
    used_.format = recording.format();
    used_.rate_hz = recording.rate_hz();
    // An unknown centre may have been inferred from the user's channels.
    if (!recording.center_hz() && request_.listening.center_hz != 0)
        used_.center_hz = request_.listening.center_hz;
}

void Diagnosis::watch(const Sample* samples, std::size_t count)
{
    // A float recording has no full scale, unless it was converted from integers.
    const float greatest =
        used_.format.value_or(SampleFormat{}).kind == SampleFormat::Kind::floating ? 1.001F : 2;
    for (std::size_t index = 0; index < count; ++index) {
        const float size = std::abs(samples[index].real());
        unchanged_ += samples[index] == samples[0] ? 1 : 0;
        unusable_ += size < 1e30F ? 0 : 1;
        at_full_scale_ += size >= 0.992F && size <= greatest ? 1 : 0;
    }
    values_ += static_cast<std::int64_t>(count);
    if (is_pipe_)
        kept_.insert(kept_.end(), samples, samples + std::min(count, max_kept - kept_.size()));
}

Diagnosis::Searched Diagnosis::search(Target target, const Metadata& metadata,
                                      std::size_t limit) const
{
    const double rate_hz = metadata.rate_hz.value_or(0);
    const auto listening_at = [&](const Tuning& tuning) {
        Listening listening = search_from(
            target == Target::any ? std::vector<std::string>{} : std::vector<std::string>{"lora"},
            KeywordSettings{{"implicit_header", target == Target::headerless_lora}}, rate_hz,
            tuning.center_hz);
        listening.threads = request_.listening.threads;
        return listening;
    };
    const auto has_time = [start = std::clock(), this] {
        return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC <
               (request_.is_brief ? brief_cpu_s : search_cpu_s);
    };
    try {
        if (is_pipe_) {
            constexpr std::size_t piece = 1 << 14;
            const Listening listening = listening_at({rate_hz, request_.listening.center_hz});
            MultiReceiver receiver(listening);
            Survey survey;
            std::size_t count = 0;
            while (count < std::min(kept_.size(), limit) && has_time()) {
                const std::size_t size = std::min(piece, kept_.size() - count);
                survey.note(receiver.push(kept_.data() + count, size), rate_hz,
                            listening.center_hz);
                count += size;
            }
            survey.note(receiver.finish(), rate_hz, listening.center_hz);
            return {survey.findings(), receiver.counters(), static_cast<double>(count) / rate_hz};
        }
        RecordingSet recordings({request_.path}, metadata);
        RecordingReceiver receiver(recordings, listening_at);
        std::vector<Survey::Finding> findings = survey_of(receiver, [&](double seconds) {
            return seconds * rate_hz < static_cast<double>(limit) && has_time();
        });
        return {std::move(findings), receiver.counters(), receiver.seconds()};
    } catch (const std::invalid_argument&) {
        return {}; // this rate cannot be searched, or the file cannot have this format
    }
}

std::vector<std::string> Diagnosis::hints_for(const std::vector<Survey::Finding>& findings) const
{
    std::vector<Survey::Finding> busiest = findings;
    std::stable_sort(busiest.begin(), busiest.end(),
                     [](const auto& a, const auto& b) { return a.frames > b.frames; });
    busiest.resize(std::min(busiest.size(), max_channel_hints));
    std::vector<std::string> hints;
    for (const Survey::Finding& finding : busiest) {
        const std::string options = options_to_hear(finding, request_.listening, request_.has_plan);
        const char* header = request_.is_implicit && !finding.channel.sfs.empty()
                                 ? " They have a header: leave out --implicit."
                                 : "";
        const std::string advice = !options.empty() ? ": add " + options + "."
                                   : *header != 0   ? "."
                                                    : ": use the default settings for it.";
        hints.push_back("a search found " + summary_of(finding) + advice + header);
    }
    hints.emplace_back("--plan auto finds the channels by itself");
    return hints;
}

/// For a search that has seen LoRa's preambles, and no good frame.
std::optional<std::string> Diagnosis::hint_for_preambles(const Counters& counters) const
{
    if (counters.preambles == 0)
        return std::nullopt;
    // A header passes its check by chance in one frame of some tens.
    const bool has_headers = 2 * counters.bad >= counters.preambles;
    if (!request_.is_brief) {
        const Searched implicit = search(Target::headerless_lora, used_, search_samples);
        if (!implicit.findings.empty()) {
            const Survey::Finding& first = implicit.findings.front();
            const std::string place = options_to_hear(first, request_.listening, request_.has_plan);
            return fmt::format("a search found {} without a header: add {}{}--implicit{}",
                               summary_of(first), place, place.empty() ? "" : " ",
                               request_.is_implicit ? ", and leave out --length and --cr" : "");
        }
    }
    if (has_headers)
        return fmt::format("{} header(s) were seen, but the CRC failed: the signal is weak or cut "
                           "off. --plan auto --show-bad shows them",
                           counters.bad);
    return fmt::format("{} LoRa preamble(s) were seen, but no valid header. Frames without one "
                       "need --implicit, and perhaps --no-crc; SFusion needs --modem sfusion",
                       counters.preambles);
}

/// A strong frame survives even the wrong format, as noisy images. So the formats are compared.
std::optional<std::string> Diagnosis::hint_for_format(double snr_db) const
{
    if (is_pipe_ || request_.is_brief)
        return std::nullopt;
    std::optional<std::string> hint;
    for (const char* name : {"cf32", "cs16", "cs8", "cu8"}) {
        Metadata other = used_;
        other.format = parse_sample_format(name);
        if (used_.format.value_or(SampleFormat{}).name() == name)
            continue;
        const double other_db = best_snr_db(search(Target::lora, other, trial_samples).findings);
        if (other_db <= snr_db)
            continue;
        snr_db = other_db;
        hint = fmt::format(
            "a search found frames when it read the samples as {0}: give --format {0}", name);
    }
    return hint;
}

std::optional<std::string> Diagnosis::hint_for_rate() const
{
    if (request_.is_brief)
        return std::nullopt;
    const double rate_hz = used_.rate_hz.value_or(0);
    for (const double usual_hz : usual_rates_hz) {
        Metadata other = used_;
        other.rate_hz = usual_hz * std::exp2(std::round(std::log2(rate_hz / usual_hz)));
        if (other.rate_hz != rate_hz &&
            !search(Target::lora, other, trial_samples).findings.empty())
            return fmt::format("a search found frames at another sample rate: give --rate {} "
                               "--plan auto. Half or twice that rate would decode too",
                               compact_hertz(other.rate_hz.value_or(0)));
    }
    return std::nullopt;
}

std::vector<std::string> Diagnosis::hints_from_search(const Counters& counters) const
{
    // The user's own search may have been narrower, but a brief one would add nothing to it.
    const bool has_searched = request_.listening.modems.front().channels.empty();
    const Searched searched =
        has_searched && request_.is_brief
            ? Searched{{}, counters, static_cast<double>(values_) / request_.listening.rate_hz}
            : search(Target::any, used_, request_.is_brief ? brief_samples : search_samples);
    if ((searched.findings.empty() && searched.counters.dropped == 0) || request_.given.format)
        if (const std::optional<std::string> hint = hint_for_format(best_snr_db(searched.findings)))
            return {*hint};
    if (!searched.findings.empty())
        return hints_for(searched.findings);
    if (const std::optional<std::string> hint = hint_for_preambles(searched.counters))
        return {*hint};
    if (counters.bad > 0)
        return {fmt::format("{} header(s) were seen, but the CRC failed: the signal is weak or cut "
                            "off. --show-bad shows them",
                            counters.bad)};
    if (searched.counters.dropped > 0)
        return {"the input is full of chirps, but no frame was found in them: is it a jammer, or a "
                "preamble that never ends?"};
    if (const std::optional<std::string> hint = hint_for_rate())
        return {*hint};
    const bool saw_all = std::llround(searched.seconds * request_.listening.rate_hz) >= values_;
    return {saw_all ? "no preamble was seen on any channel: check the antenna, the gain and the "
                      "frequency, and then --rate and --format"
                    : fmt::format("no preamble was seen on any channel in the first {:.1f} s: "
                                  "--plan auto searches all of the input",
                                  searched.seconds)};
}

std::vector<std::string> Diagnosis::hints(const Counters& counters) const
{
    if (values_ == 0)
        return {"the input holds no samples"};
    if (unchanged_ == values_)
        return {"the input is silent: its samples never change. Check the radio and the recorder"};
    if (counters.filtered > 0)
        return {fmt::format("{} frame(s) had another sync word: give --sync-word any",
                            counters.filtered)};

    std::vector<std::string> hints = hints_from_search(counters);
    const std::string format = used_.format.value_or(SampleFormat{}).name();
    const auto percent = [this](std::int64_t count) {
        return 100 * static_cast<double>(count) / static_cast<double>(values_);
    };
    if (percent(unusable_) > 0.1)
        hints.push_back(fmt::format("{:.1f} % of the samples are not numbers: is the format {}?",
                                    percent(unusable_), format));
    if (percent(at_full_scale_) > 10)
        hints.push_back(fmt::format("{:.0f} % of the samples are clipping: lower the radio's gain, "
                                    "or check that the format is {}",
                                    percent(at_full_scale_), format));
    return hints;
}

} // namespace gr::chirphop
