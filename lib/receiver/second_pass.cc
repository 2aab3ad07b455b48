// SPDX-License-Identifier: GPL-3.0-or-later

#include "receiver/second_pass.h"

namespace gr::chirphop {
namespace {

/// It runs this far behind. Of a frame that takes longer to be decoded, the start is not
/// subtracted.
constexpr double delay_s = 3.5;
/// A frame with a lower SNR adds less than 1 dB to the noise, and is left in.
constexpr double min_snr_db = -6;
/// The receiver runs from this long before a subtracted frame until as long after it.
constexpr double frame_reach_s = 2;
/// It gets this much more than what was unresolved, to settle and to finish.
constexpr double unresolved_margin_s = 0.3;

/// Whether one of the spans holds this time. Those that lie before it are dropped.
bool reaches(std::vector<TimeSpan>& spans, double time_s)
{
    spans.erase(std::remove_if(spans.begin(), spans.end(),
                               [=](const TimeSpan& span) { return span.end_s < time_s; }),
                spans.end());
    return std::any_of(spans.begin(), spans.end(),
                       [=](const TimeSpan& span) { return span.start_s <= time_s; });
}

} // namespace

SecondPass::SecondPass(std::string modem, ChannelRequest request, int channel, double input_rate_hz,
                       double center_hz)
    : modem_(std::move(modem)), request_(std::move(request)), channel_(channel),
      input_rate_hz_(input_rate_hz), sampling_{request_.subband.rate_hz,
                                               center_hz + request_.subband.offset_hz, 0},
      histories_(request_.subband.antennas)
{
}

void SecondPass::record(const RawBlock& block, const TimeSpan& unresolved)
{
    const std::int64_t first = histories_.front().end();
    if (first == 0)
        sampling_.start_s = time_of(block.first_sample);
    const auto count = static_cast<int>(block.antennas.front().size());
    blocks_.push_back({block.first_sample, first, count, block.gains, block.views, unresolved});
    for (std::size_t antenna = 0; antenna < histories_.size(); ++antenna)
        histories_[antenna].append(block.antennas[antenna].data(), count);
}

void SecondPass::advance(const KnownFrames& known)
{
    for (auto& entry : known.read(next_entry_))
        pending_.push_back(std::move(entry));
    while (passed_ < blocks_.size()) {
        now_ = blocks_[passed_].first_sample;
        note_unresolved(blocks_[passed_++].unresolved);
        for (; !pending_.empty() && pending_.front()->sample <= now_; pending_.pop_front())
            learn(*pending_.front());
        while (time_of(now_ - blocks_.front().first_sample) > delay_s)
            replay_oldest();
    }
}

void SecondPass::finish(const KnownFrames& known)
{
    advance(known);
    for (; !pending_.empty(); pending_.pop_front())
        learn(*pending_.front());
    while (!blocks_.empty())
        replay_oldest();
    stop();
}

void SecondPass::learn(const KnownFrames::Entry& entry)
{
    const Frame& frame = entry.frame;
    if (entry.modem->name == modem_) {
        given_.push_back(frame);
        return;
    }
    if (is_shedding_load_ || entry.modem->rebuild == nullptr || frame.snr_db < min_snr_db ||
        !bands_overlap(sampling_.center_hz, request_.subband.wanted->bw_hz,
                       frame.freq_hz + frame.cfo_hz, frame.bw_hz))
        return;
    const RebuiltFrame rebuilt = entry.modem->rebuild(frame, sampling_);
    for (dsp::History& history : histories_)
        subtract(rebuilt, sampling_.rate_hz, history);
    uncovered_.push_back(
        {frame.time_s - frame_reach_s, frame.time_s + frame.duration_s + frame_reach_s});
}

void SecondPass::note_unresolved(const TimeSpan& span)
{
    const TimeSpan wider{sampling_.start_s + span.start_s - unresolved_margin_s,
                         sampling_.start_s + span.end_s + unresolved_margin_s};
    const bool is_noted = !unresolved_.empty() && unresolved_.back().start_s <= wider.start_s &&
                          unresolved_.back().end_s >= wider.end_s;
    if (span.start_s < span.end_s && !is_noted)
        unresolved_.push_back(wider);
}

void SecondPass::replay_oldest()
{
    Block block = std::move(blocks_.front());
    blocks_.pop_front();
    --passed_;

    const double time_s = time_of(block.first_sample);
    const bool is_uncovered = reaches(uncovered_, time_s);
    if (reaches(unresolved_, time_s) && is_uncovered && !is_shedding_load_) {
        if (!run_)
            run_ = Run{request_.make_receiver(), Cleaner(request_.subband), block.first_sample};
        RawBlock raw{block.first_sample, block.gains, {}, std::move(block.views)};
        dsp::Buffer scratch;
        for (const dsp::History& history : histories_) {
            const Sample* samples = history.read(block.first, block.count, scratch);
            raw.antennas.emplace_back(samples, samples + block.count);
        }
        push(run_->cleaner.process(raw));
    } else {
        stop();
    }

    for (dsp::History& history : histories_)
        history.forget_before(block.first + block.count);
    // A receiver may give a frame late, when others that covered it have been cancelled.
    constexpr double memory_s = 20;
    while (!given_.empty() && given_.front().time_s + given_.front().duration_s < time_s - memory_s)
        given_.pop_front();
}

void SecondPass::push(std::vector<Samples>& antennas)
{
    if (!antennas.front().empty())
        keep_new(run_->receiver->push(antennas));
}

void SecondPass::stop()
{
    if (!run_)
        return;
    push(run_->cleaner.flush());
    keep_new(run_->receiver->finish());
    run_.reset();
}

/// Only a CRC proves that a frame is not one that has been given, with other errors.
void SecondPass::keep_new(std::vector<Frame> frames)
{
    for (Frame& frame : frames) {
        const double middle_s = frame.time_s + frame.duration_s / 2;
        const auto is_same = [&](const Frame& other) {
            return other.payload == frame.payload &&
                   std::abs(other.time_s + other.duration_s / 2 - time_of(run_->origin) -
                            middle_s) < frame.duration_s / 2;
        };
        run_->cleaner.undo_gains(frame);
        if (frame.crc == Crc::ok && std::none_of(given_.begin(), given_.end(), is_same))
            found_.push_back({std::move(frame), channel_, run_->origin, now_});
    }
}

} // namespace gr::chirphop
