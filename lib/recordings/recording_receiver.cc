// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/recording_receiver.h>

#include "base/require.h"
#include "receiver/coverage.h"
#include "receiver/doppler_removal.h"
#include "recordings/timeline.h"

#include <algorithm>

namespace gr::chirphop {
namespace {

/// No frame is shorter: LoRa's 16 symbols of preamble and header have 32 chips each at SF5. Making
/// no receiver for less bounds the work for each sample.
constexpr std::uint64_t min_capture_samples = 512;

/// More would bury the frames of a recording that sweeps a band.
constexpr std::size_t max_noted_centers = 16;

} // namespace

RecordingReceiver::RecordingReceiver(RecordingSet& recordings, ListeningFor listening_for)
    : recordings_(recordings), captures_(recordings.captures()),
      listening_for_(std::move(listening_for)),
      timeline_(std::make_shared<Timeline>(*recordings.first().timeline_)),
      position_(captures_.front().first_sample)
{
    std::size_t short_ones = 0;
    for (std::size_t capture = 0; capture < captures_.size(); ++capture)
        short_ones +=
            end_of(capture) - captures_[capture].first_sample < min_capture_samples ? 1 : 0;
    if (short_ones > 0)
        notes_.push_back(
            fmt::format("{} capture(s) are too short for a frame, and are skipped", short_ones));

    for (std::size_t capture = 0; capture < captures_.size(); ++capture)
        if (const std::optional<Listening> listening = listening_in(capture)) {
            first_listening_ = *listening;
            if (listening->air.doppler)
                note_doppler(*listening);
            receiver_.emplace(*listening); // checks the settings, also if it is not yet needed
            if (capture > 0)
                receiver_.reset();
            if (listening->threads != 1)
                recordings_.read_ahead();
            return;
        }
    throw std::invalid_argument(fmt::format(
        "no channel lies within any of the recording's {} captures, the last of which is {} wide "
        "at {}: check the channels, or give --center",
        captures_.size(), hertz(tuning_of(0).rate_hz),
        hertz(tuning_of(captures_.size() - 1).center_hz)));
}

std::uint64_t RecordingReceiver::end_of(std::size_t capture) const
{
    return capture + 1 < captures_.size() ? captures_[capture + 1].first_sample : UINT64_MAX;
}

Tuning RecordingReceiver::tuning_of(std::size_t capture) const
{
    return {recordings_.first().rate_hz(), captures_[capture].center_hz.value_or(0)};
}

std::optional<Listening> RecordingReceiver::listening_in(std::size_t capture)
{
    if (end_of(capture) - captures_[capture].first_sample < min_capture_samples)
        return std::nullopt;
    const Tuning tuning = tuning_of(capture);
    Listening listening = listening_for_(tuning);
    listening.antennas = recordings_.size();
    AirConfig& air = listening.air;
    if (air.start_time && first_listening_.modems.empty())
        timeline_->start_at(*air.start_time);
    air.start_time = timeline_->time_at(static_cast<std::int64_t>(captures_[capture].first_sample));
    require(
        !air.doppler || air.start_time || !recordings_.first().total_samples(),
        "the Doppler shift depends on the time, and the recording does not say when it was made: "
        "give --start-time, as in 2026-01-02T03:04:05Z");
    if (captures_.size() == 1)
        return listening;

    const std::vector<ChannelBand> left_out = remove_uncovered(listening);
    const std::string when =
        fmt::format("while the centre is {} (first at {:.3f} s)",
                    captures_[capture].center_hz ? hertz(tuning.center_hz) : "unknown",
                    static_cast<double>(captures_[capture].first_sample) / tuning.rate_hz);
    if (!left_out.empty())
        note_once(tuning.center_hz, when + ", these are not heard: " + names_of(left_out));
    else if (!captures_[capture].center_hz)
        note_once(tuning.center_hz, when + ", the frequencies are offsets from it");
    return listening.modems.empty() ? std::nullopt : std::optional(listening);
}

void RecordingReceiver::note_doppler(const Listening& listening)
{
    const Recording& recording = recordings_.first();
    const std::optional<std::uint64_t> total = recording.total_samples();
    const std::optional<Timestamp> end =
        timeline_->time_at(static_cast<std::int64_t>(recording.first_sample() + total.value_or(0)));
    const std::optional<Timestamp>& start = listening.air.start_time;
    notes_.push_back(doppler_summary(listening, start && end ? std::max(0.0, *end - *start) : 0));
}

void RecordingReceiver::note_once(double center_hz, const std::string& text)
{
    if (noted_centers_hz_.size() > max_noted_centers || !noted_centers_hz_.insert(center_hz).second)
        return;
    notes_.push_back(noted_centers_hz_.size() <= max_noted_centers
                         ? text
                         : "channels are left out at further centres too");
}

std::optional<RecordingReceiver::Stretch> RecordingReceiver::read()
{
    if (chunk_used_ == chunk_size_) {
        chunk_size_ = recordings_.read();
        chunk_used_ = 0;
        if (chunk_size_ == 0)
            return std::nullopt;
    }
    const bool is_retuned = position_ == end_of(capture_);
    if (is_retuned) {
        finished_.reset();
        while (position_ == end_of(capture_))
            ++capture_;
        if (const std::optional<Listening> listening = listening_in(capture_))
            receiver_.emplace(*listening);
    }

    // The Doppler shift is looked up by the time, so the receiver must hear of each jump in it.
    const std::uint64_t jump = timeline_->jump_after(position_);
    const std::uint64_t end = std::min(end_of(capture_), jump);
    Stretch stretch{static_cast<std::int64_t>(position_),
                    static_cast<std::size_t>(
                        std::min<std::uint64_t>(chunk_size_ - chunk_used_, end - position_)),
                    recordings_.samples(), tuning_of(capture_), is_retuned};
    for (const Sample*& samples : stretch.antennas)
        samples += chunk_used_;
    chunk_used_ += stretch.count;
    position_ += stretch.count;
    if (receiver_)
        stretch.frames = from_file_start(receiver_->push(stretch.antennas, stretch.count));
    if (receiver_ && position_ == jump && position_ < end_of(capture_)) {
        const auto received = static_cast<double>(position_ - captures_[capture_].first_sample);
        const Timestamp now =
            timeline_->time_at(static_cast<std::int64_t>(jump)).value_or(Timestamp());
        receiver_->set_start_time(now - received / stretch.tuning.rate_hz);
    }
    if (position_ == end_of(capture_))
        for (Frame& frame : finish())
            stretch.frames.push_back(std::move(frame));
    return stretch;
}

std::vector<Frame> RecordingReceiver::finish()
{
    if (!receiver_)
        return {};
    std::vector<Frame> frames = from_file_start(receiver_->finish());
    counters_ += receiver_->counters();
    interference_ += receiver_->interference();
    if (first_listening_.air.takes_cues)
        finished_ = std::move(receiver_);
    receiver_.reset();
    return frames;
}

std::optional<Frame> RecordingReceiver::look_for(Cue cue)
{
    std::optional<MultiReceiver>& receiver = receiver_ ? receiver_ : finished_;
    cue.frame.time_s -=
        static_cast<double>(captures_[capture_].first_sample) / first_listening_.rate_hz;
    const std::optional<Frame> copy = receiver ? receiver->look_for(cue) : std::nullopt;
    return copy ? std::optional(from_file_start({*copy}).front()) : std::nullopt;
}

std::vector<Frame> RecordingReceiver::from_file_start(std::vector<Frame> frames) const
{
    const auto first = static_cast<std::int64_t>(captures_[capture_].first_sample);
    const double rate_hz = first_listening_.rate_hz;
    for (Frame& frame : frames) {
        frame.sample += first;
        frame.time_s += static_cast<double>(first) / rate_hz;
        // By its middle, since its start may be estimated to lie just before a gap.
        const std::int64_t middle = frame.sample + std::llround(frame.duration_s / 2 * rate_hz);
        if (const std::optional<Timestamp> time = timeline_->time_at(middle))
            frame.unix_time = *time + (frame.time_s - static_cast<double>(middle) / rate_hz);
    }
    return frames;
}

double RecordingReceiver::position_s() const
{
    return static_cast<double>(position_) / recordings_.first().rate_hz();
}

double RecordingReceiver::seconds() const
{
    return static_cast<double>(position_ - captures_.front().first_sample) /
           recordings_.first().rate_hz();
}

Counters RecordingReceiver::counters() const
{
    Counters all = receiver_ ? receiver_->counters() : Counters{};
    return all += counters_;
}

Interference RecordingReceiver::interference() const
{
    Interference all = interference_;
    return receiver_ ? all += receiver_->interference() : all;
}

std::vector<std::string> RecordingReceiver::take_notes()
{
    std::vector<std::string> notes = recordings_.take_notes();
    notes.insert(notes.end(), notes_.begin(), notes_.end());
    notes_.clear();
    return notes;
}

} // namespace gr::chirphop
