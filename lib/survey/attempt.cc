// SPDX-License-Identifier: GPL-3.0-or-later

#include "survey/attempt.h"

#include <gnuradio/chirphop/listening.h>

#include <fmt/format.h>

#include <algorithm>

namespace gr::chirphop::survey {
namespace {

/// A receiver learns the noise in this time before a frame.
constexpr double settling_s = 0.2;
/// A frame's length and its signal's agree within so many symbols, and this share.
constexpr double length_tolerance_symbols = 2;
constexpr double length_tolerance_share = 0.02;

/// No header is read this far below its SF's limit, unless by chance.
constexpr double max_shortfall_db = 7;

/// A frame, and the input's centre at its time.
struct Heard {
    Frame frame;
    double center_hz;
};

bool lies_at(const Frame& frame, double freq_hz)
{
    return std::abs(frame.freq_hz + frame.cfo_hz - freq_hz) < frame.bw_hz / 2;
}

/// A header passes its check by chance in one frame of some tens, and without a CRC nothing tells.
/// So such a frame counts only if it is as long as the signal that was measured in its place, or
/// else if there is another like it, and most of its like have not failed.
bool is_confirmed(const Frame& frame, const std::vector<Heard>& all,
                  const std::optional<Signal>& signal)
{
    std::vector<double> good_durations_s;
    std::size_t failed = 0;
    for (const auto& [other, center_hz] : all) {
        if (other.bw_hz != frame.bw_hz || !lies_at(other, frame.freq_hz + frame.cfo_hz))
            continue;
        if (other.crc == Crc::bad)
            ++failed;
        else
            good_durations_s.push_back(other.duration_s);
    }
    const auto* lora = frame.details_if<LoraDetails>();
    if (lora == nullptr || lora->format.implicit_header || !signal ||
        signal->preamble() == nullptr || signal->preamble()->sf != lora->format.sf ||
        !lies_at(frame, signal->freq_hz()))
        return good_durations_s.size() > std::max<std::size_t>(1, failed);
    return std::any_of(good_durations_s.begin(), good_durations_s.end(), [&](double duration_s) {
        return std::abs(duration_s - signal->duration_s) <
               length_tolerance_symbols * lora->format.symbol_s() +
                   length_tolerance_share * signal->duration_s;
    });
}

bool is_too_weak_to_be_real(const Frame& frame)
{
    const auto* lora = frame.details_if<LoraDetails>();
    return lora != nullptr && frame.snr_db < snr_limit_db(lora->format.sf) - max_shortfall_db;
}

void sort_into(Outcome& outcome, const std::vector<Heard>& all, const Section& section,
               const std::optional<Signal>& signal)
{
    Survey survey;
    for (const auto& [frame, center_hz] : all) {
        if (frame.crc != Crc::ok && is_too_weak_to_be_real(frame))
            continue;
        if (frame.crc == Crc::bad)
            outcome.failed.push_back(frame);
        else if (frame.crc == Crc::ok || is_confirmed(frame, all, signal))
            survey.note({frame}, section.rate_hz(), center_hz);
        else
            outcome.doubtful.push_back(frame);
    }
    for (const Survey::Finding& finding : survey.findings())
        outcome.channels.push_back(
            {finding, around(section, finding.start_s, finding.end_s - finding.start_s)});
    std::stable_sort(
        outcome.channels.begin(), outcome.channels.end(),
        [](const auto& a, const auto& b) { return a.finding.frames > b.finding.frames; });
}

} // namespace

std::string text_of(const Options& options)
{
    std::string text;
    for (const auto& [name, value] : options) {
        text += (text.empty() ? "--" : " --") + name;
        if (!value.empty())
            text += (value.front() == '-' ? "=" : " ") + value;
    }
    return text;
}

bool has_option(const Options& options, const std::string& name)
{
    return std::any_of(options.begin(), options.end(),
                       [&](const Option& option) { return option.name == name; });
}

Options joined(Options first, const Options& second)
{
    for (const Option& option : second)
        if (!has_option(first, option.name))
            first.push_back(option);
    return first;
}

Section around(const Section& section, double start_s, double duration_s)
{
    const auto sample_at = [&](double time_s) {
        return static_cast<std::size_t>(std::max(0.0, time_s) * section.rate_hz());
    };
    return section.part(sample_at(start_s - settling_s),
                        sample_at(start_s + 2 * duration_s + settling_s));
}

double Outcome::best_snr_db() const
{
    double best_db = -INFINITY;
    for (const Channel& channel : channels)
        best_db = std::max(best_db, channel.finding.best_snr_db);
    for (const Frame& frame : failed)
        best_db = std::max(best_db, frame.snr_db);
    return best_db;
}

Outcome Attempts::with_options(const Options& options, const Section& section,
                               const Deadline& deadline) const
{
    TextSettings settings({});
    for (const auto& [name, value] : options)
        settings.assume(name, value);
    return receive(
        [&](const Tuning& tuning) {
            Listening listening = listening_from(settings, tuning.rate_hz, tuning.center_hz);
            listening.air.ppm = asked_.air.ppm;
            return listening;
        },
        section, deadline);
}

Outcome Attempts::with_own(ModemConfig modem, const ChannelSpec& channel, const Section& section,
                           const Deadline& deadline) const
{
    modem.channels = {channel};
    modem.sync_word.reset();
    return receive(
        [&](const Tuning& tuning) {
            Listening listening{tuning.rate_hz, tuning.center_hz, 1, {modem}};
            listening.air = asked_.air;
            listening.air.gives_copies = listening.air.takes_cues = false;
            return listening;
        },
        section, deadline);
}

Outcome Attempts::receive(const ListeningFor& listening_for, const Section& section,
                          const Deadline& deadline) const
{
    Outcome outcome;
    std::vector<Heard> all;
    std::optional<MultiReceiver> receiver;
    std::optional<double> center_hz;
    double start_s = 0; // of the receiver's input
    const auto keep = [&](std::vector<Frame> frames) {
        for (Frame& frame : frames) {
            frame.time_s += start_s;
            all.push_back({std::move(frame), center_hz.value_or(0)});
        }
    };
    const auto finish = [&] {
        if (!receiver)
            return;
        // Finishing reads all the frames that are under way, which can take long.
        if (!deadline.has_passed())
            keep(receiver->finish());
        outcome.counters += receiver->counters();
        receiver.reset();
    };
    const auto start = [&](const Section::Piece& piece) {
        center_hz = piece.center_hz;
        start_s = static_cast<double>(piece.first) / section.rate_hz();
        Listening listening = listening_for({section.rate_hz(), piece.center_hz});
        listening.show_bad = true;
        listening.threads = asked_.threads;
        listening.air.doppler = asked_.air.doppler;
        if (asked_.air.start_time)
            listening.air.start_time =
                *asked_.air.start_time +
                static_cast<double>(piece.first - section.origin) / section.rate_hz();
        receiver.emplace(listening);
    };
    try {
        section.read(deadline, [&](const Section::Piece& piece) {
            if (piece.center_hz != center_hz) {
                finish();
                start(piece);
            }
            if (receiver)
                keep(receiver->push(piece.samples, piece.count));
            outcome.samples += piece.count;
        });
        finish();
    } catch (const std::invalid_argument&) {
        // The options do not suit this rate or centre, or the file cannot have this format.
    }
    sort_into(outcome, all, section, signal_);
    return outcome;
}

} // namespace gr::chirphop::survey
