// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/investigation.h"

#include "survey/candidates.h"
#include "survey/explanation.h"
#include "text/text.h"

#include <fmt/format.h>

namespace gr::chirphop::survey {
namespace {

/// No step starts after this share of the time, so that the last one ends within it.
constexpr double usable_time_share = 0.88;
/// The most that a step may take of the time that is left.
constexpr double measuring_share = 0.3;
constexpr double search_share = 0.55;
constexpr double attempt_share = 0.3;
/// Samples that are tried with each other format or rate.
constexpr std::size_t attempt_samples = 1 << 21;
/// A strong frame survives even the wrong format, as a noisy image. So another format counts only
/// if it is better by this much.
constexpr double min_format_gain_db = 3;
/// Radios' usual rates are these times a power of two. A rate that is wrong by such a power only
/// makes the frames seem to have another width.
constexpr std::array usual_rates_hz{2e6, 2.048e6, 2.4e6, 2.5e6, 3e6};
constexpr std::size_t max_channel_hints = 3;

bool has_preamble(const std::optional<Signal>& signal)
{
    return signal && signal->preamble() != nullptr;
}

/// A header passes its check by chance in one frame of some tens.
bool has_headers(const Counters& counters)
{
    return counters.bad > 0 && 2 * counters.bad >= counters.preambles;
}

} // namespace

Investigation::Investigation(Section section, const Asked& asked, const Scope& scope)
    : section_(std::move(section)), asked_(asked), scope_(scope),
      deadline_(usable_time_share * scope.cpu_s),
      signal_(strongest_signal(section_, deadline_.share(measuring_share))),
      attempts_(asked_.listening, signal_)
{
}

std::optional<Investigation::Success> Investigation::try_candidates(Outcome& search) const
{
    const auto first_to_work = [&](const std::vector<Candidate>& candidates,
                                   const Section& section) -> std::optional<Success> {
        for (const auto& [place, format] : candidates) {
            Outcome outcome = attempts_.with_options(joined(place, format), section,
                                                     deadline_.share(attempt_share));
            if (!outcome.channels.empty())
                return Success{std::move(outcome), format};
            if (search.doubtful.empty())
                search.doubtful = std::move(outcome.doubtful);
        }
        return std::nullopt;
    };
    if (signal_ && (signal_->tones || signal_->kind == Signal::Kind::unknown))
        if (std::optional<Success> success = first_to_work(
                fsk_candidates(*signal_), around(section_, signal_->start_s, signal_->duration_s)))
            return success;
    const std::vector<Candidate> candidates =
        chirp_candidates(signal_, has_headers(search.counters));
    if (signal_ && has_preamble(signal_)) {
        // A frame without a CRC needs a second one, which may be anywhere.
        if (std::optional<Success> success =
                first_to_work(candidates, around(section_, signal_->start_s, signal_->duration_s)))
            return success;
        return search.doubtful.empty() ? std::nullopt : first_to_work(candidates, section_);
    }
    return scope_.is_thorough && search.counters.preambles > 0 ? first_to_work(candidates, section_)
                                                               : std::nullopt;
}

/// Clean chirps tell the right format best. Between two formats that are alike in that, the frames'
/// SNR decides, which is `snr_db` in the user's.
std::optional<Investigation::Success> Investigation::try_formats(double snr_db) const
{
    std::optional<Success> best;
    bool is_clean = has_preamble(signal_);
    for (const char* name : {"cf32", "cs16", "cs8", "cu8"}) {
        if (section_.kept != nullptr ||
            section_.metadata.format.value_or(SampleFormat{}).name() == name)
            continue;
        Section other = section_.part(0, section_.first + attempt_samples);
        other.metadata.format = parse_sample_format(name);
        if (!other.metadata.excerpt.duration_s) // the file may now hold more samples
            other.count = attempt_samples;
        Outcome outcome =
            attempts_.with_options({{"plan", "auto"}}, other, deadline_.share(attempt_share));
        if (outcome.channels.empty())
            continue;
        const bool is_other_clean =
            has_preamble(strongest_signal(other, deadline_.share(attempt_share)));
        if (is_other_clean == is_clean ? outcome.best_snr_db() < snr_db + min_format_gain_db
                                       : is_clean)
            continue;
        is_clean = is_other_clean;
        snr_db = outcome.best_snr_db();
        best = Success{std::move(outcome), {}, {{"format", name}}};
    }
    return best;
}

std::optional<Investigation::Success> Investigation::try_rates() const
{
    const double rate_hz = section_.rate_hz();
    const std::size_t first =
        signal_ ? around(section_, signal_->start_s, 0).first : section_.first;
    const bool hops = signal_ && signal_->kind == Signal::Kind::hopping_carrier;
    const Options search{{"plan", "auto"}, {"modem", hops ? "lr-fhss" : "lora"}};
    for (const double usual_hz : usual_rates_hz) {
        Section other = section_.part(first, first + attempt_samples);
        other.metadata.rate_hz = usual_hz * std::exp2(std::round(std::log2(rate_hz / usual_hz)));
        if (other.rate_hz() == rate_hz)
            continue;
        Outcome outcome = attempts_.with_options(search, other, deadline_.share(attempt_share));
        if (!outcome.channels.empty())
            return Success{std::move(outcome), {}, {{"rate", compact_hertz(other.rate_hz())}}};
    }
    return std::nullopt;
}

std::optional<Investigation::Success> Investigation::find_success(Outcome& search) const
{
    const Preamble* preamble = signal_ ? signal_->preamble() : nullptr;
    std::optional<Success> success;
    if (!search.channels.empty())
        success = Success{search};
    else if (preamble != nullptr && (preamble->is_endless || preamble->bw_hz > section_.rate_hz()))
        return std::nullopt;
    // A width that no transceiver has is more likely a wrong rate.
    else if (scope_.is_thorough && preamble != nullptr && !preamble->has_standard_width)
        success = try_rates();
    if (!success)
        success = try_candidates(search);
    const bool is_garbled = signal_ && signal_->kind == Signal::Kind::unknown;
    if (!scope_.is_thorough || (success && !scope_.doubts_format && !is_garbled))
        return success;

    double snr_db = (success ? success->outcome : search).best_snr_db();
    if (signal_ && !success && (preamble != nullptr || signal_->tones))
        snr_db = std::max(snr_db, signal_->snr_db);
    if (std::optional<Success> better = try_formats(snr_db))
        return better;
    return success || preamble != nullptr || search.counters.bad > 0 ? success : try_rates();
}

std::vector<std::string> Investigation::advice_on(const Success& success) const
{

    const bool is_plain = success.format.empty() && success.input.empty();
    std::vector<std::string> hints;
    for (const Outcome::Channel& channel : success.outcome.channels) {
        if (hints.size() == max_channel_hints)
            break;
        const Survey::Finding& finding = channel.finding;
        std::optional<Advice> advice =
            advice_for(channel, success.format, asked_, attempts_, deadline_);
        if (advice)
            advice->added = joined(success.input, advice->added);
        if (scope_.has_frames && (!advice || advice->added.empty()))
            continue;
        const std::string changes = advice ? advice->text() : "";
        hints.push_back(fmt::format(
            "a search found {} {} frame(s) at {}{}{}{}{}", finding.frames, finding.modem,
            compact_hertz(finding.channel.freq_hz),
            has_option(success.format, "implicit") ? " without a header" : "",
            success.input.empty() ? "" : ", with another sample " + success.input.front().name,
            !changes.empty() ? ": " + changes
            : advice         ? ": use the default settings for it"
            : is_plain       ? ""
                             : ", by " + text_of(joined(success.input, success.format)),
            has_option(success.input, "rate") && finding.modem == "lora"
                ? ". Half or twice that rate would decode too."
                : "."));
    }
    // What was measured in the wrong format or at the wrong rate means nothing.
    if (signal_ && success.input.empty() && !hints.empty())
        hints.push_back(description_of(*signal_));
    return hints;
}

std::vector<std::string> Investigation::reasons_for(const Outcome& search) const
{
    const double rate_hz = section_.rate_hz();
    std::vector<std::string> hints;
    if (signal_) {
        hints.push_back(description_of(*signal_));
        if (const std::optional<std::string> obstacle = obstacle_in(*signal_, rate_hz))
            return {hints.front(), *obstacle};
        if (const Preamble* preamble = signal_->preamble();
            preamble != nullptr && preamble->drift_hz_s != 0 && !asked_.listening.air.doppler)
            hints.push_back(fmt::format("its carrier drifts by about {:g} Hz/s. If it is a "
                                        "satellite's, take the Doppler shift out with --tle or "
                                        "--doppler-file",
                                        rounded(preamble->drift_hz_s, 2)));
    }
    const bool saw_all = search.samples >= scope_.all_samples;
    const std::string where = saw_all ? ""
                                      : fmt::format(" in the first {:.1f} s",
                                                    static_cast<double>(search.samples) / rate_hz);
    const std::optional<std::string> failure = failure_in(search, signal_);
    if (failure)
        hints.push_back(*failure);
    else if (signal_ && signal_->tones)
        hints.emplace_back(
            "the FSK modem was tried on it, but no frame passed the CRC: it may have "
            "another packet format");
    else if (signal_ && signal_->chirps)
        hints.push_back("no LoRa frame could be read from these chirps" + where);
    else if (signal_)
        hints.push_back("no preamble of LoRa or header of LR-FHSS was seen on any channel" + where);
    else if (saw_all)
        hints.emplace_back("no signal stands out of the noise, and no preamble was seen on any "
                           "channel: check the antenna, the gain and the frequency, and then "
                           "--rate and --format");
    else
        hints.push_back(
            "no signal stands out of the noise, and no preamble was seen on any channel" + where);
    if (!saw_all && !failure && !asked_.is_search())
        hints.emplace_back("--plan auto searches all of the input");
    return hints;
}

std::vector<std::string> Investigation::hints() const
{
    Outcome search =
        attempts_.with_options({{"plan", "auto"}}, section_, deadline_.share(search_share));
    const std::optional<Success> success = find_success(search);
    if (!success)
        return scope_.has_frames ? std::vector<std::string>{} : reasons_for(search);
    std::vector<std::string> hints = advice_on(*success);
    if (!hints.empty() && !search.channels.empty() && success->input.empty() && !asked_.is_search())
        hints.emplace_back("--plan auto finds the channels by itself");
    return hints;
}

} // namespace gr::chirphop::survey
