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

SecondPass::SecondPass(std::string modem, ChannelRequest request, int channel,
                       const BlockGrid& grid, double center_hz, const SpectraHistory& spectra)
    : modem_(std::move(modem)), request_(std::move(request)), channel_(channel), grid_(grid),
      freq_hz_(center_hz + request_.subband.offset_hz), spectra_(spectra)
{
}

void SecondPass::note(const RawBlock& block, const TimeSpan& unresolved)
{
    origin_ = origin_.value_or(block.first_sample);
    noted_.push_back(unresolved);
    for (const interference::BlockView& view : block.views)
        views_.push_back(view);
}

void SecondPass::advance(const KnownFrames& known)
{
    for (auto& entry : known.read(next_entry_))
        pending_.push_back(std::move(entry));
    for (; !noted_.empty(); noted_.pop_front()) {
        ++now_;
        note_unresolved(noted_.front());
        for (; !pending_.empty() && pending_.front()->sample <= sample_of(now_);
             pending_.pop_front())
            learn(pending_.front());
        while (time_of((now_ - oldest_) * grid_.step()) > delay_s)
            replay_oldest();
    }
}

void SecondPass::finish(const KnownFrames& known)
{
    advance(known);
    for (; !pending_.empty(); pending_.pop_front())
        learn(pending_.front());
    while (oldest_ <= now_)
        replay_oldest();
    stop();
}

void SecondPass::learn(const Known& entry)
{
    const Frame& frame = entry->frame;
    if (entry->modem->name == modem_) {
        given_.push_back(entry);
        return;
    }
    if (is_shedding_load_ || entry->modem->rebuild == nullptr || frame.snr_db < min_snr_db ||
        !bands_overlap(freq_hz_, request_.subband.wanted->bw_hz, frame.freq_hz + frame.cfo_hz,
                       frame.bw_hz))
        return;
    to_subtract_.push_back(entry);
    uncovered_.push_back(
        {frame.time_s - frame_reach_s, frame.time_s + frame.duration_s + frame_reach_s});
}

void SecondPass::note_unresolved(const TimeSpan& span)
{
    const double start_s = time_of(sample_of(0));
    const TimeSpan wider{start_s + span.start_s - unresolved_margin_s,
                         start_s + span.end_s + unresolved_margin_s};
    const bool is_noted = !unresolved_.empty() && unresolved_.back().start_s <= wider.start_s &&
                          unresolved_.back().end_s >= wider.end_s;
    if (span.start_s < span.end_s && !is_noted)
        unresolved_.push_back(wider);
}

/// Extends it to the newest block, and subtracts the frames that have become known.
void SecondPass::update_residue()
{
    const Subband& subband = request_.subband;
    if (!residue_)
        residue_ = Residue{{subband.rate_hz, freq_hz_, time_of(sample_of(oldest_))},
                           std::vector(subband.antennas, Downconverter(grid_, subband)),
                           std::vector<dsp::History>(subband.antennas)};
    Residue& residue = *residue_;
    Samples samples;
    for (auto block = oldest_ + static_cast<std::int64_t>(residue.counts.size()); block <= now_;
         ++block) {
        for (int antenna = 0; antenna < subband.antennas; ++antenna) {
            spectra_[block].restore(grid_, subband, antenna, residue.spectrum);
            residue.downconverters[antenna].extract(residue.spectrum, samples);
            residue.antennas[antenna].append(samples.data(), static_cast<int>(samples.size()));
        }
        residue.counts.push_back(static_cast<int>(samples.size()));
    }
    for (; !to_subtract_.empty(); to_subtract_.pop_front()) {
        const Known& entry = to_subtract_.front();
        const RebuiltFrame rebuilt = entry->modem->rebuild(entry->frame, residue.sampling);
        for (dsp::History& antenna : residue.antennas)
            subtract(rebuilt, subband.rate_hz, antenna);
    }
}

RawBlock SecondPass::oldest_of(const Residue& residue) const
{
    RawBlock raw{sample_of(oldest_),
                 spectra_[oldest_].gains,
                 {},
                 {views_.begin(), views_.begin() + request_.subband.antennas}};
    dsp::Buffer scratch;
    for (const dsp::History& antenna : residue.antennas) {
        const Sample* samples = antenna.read(residue.replayed, residue.counts.front(), scratch);
        raw.antennas.emplace_back(samples, samples + residue.counts.front());
    }
    return raw;
}

void SecondPass::replay_oldest()
{
    const double time_s = time_of(sample_of(oldest_));
    const bool is_uncovered = reaches(uncovered_, time_s);
    const bool runs = reaches(unresolved_, time_s) && is_uncovered && !is_shedding_load_;
    if (uncovered_.empty() || is_shedding_load_)
        residue_.reset();
    if (runs || residue_)
        update_residue();
    if (runs && residue_) {
        if (!run_)
            run_.emplace(
                Run{request_.make_receiver(), Cleaner(request_.subband), sample_of(oldest_)});
        RawBlock raw = oldest_of(*residue_);
        push(run_->cleaner.process(raw));
    } else {
        stop();
    }
    forget_oldest();
}

void SecondPass::forget_oldest()
{
    if (residue_) {
        residue_->replayed += residue_->counts.front();
        residue_->counts.pop_front();
        for (dsp::History& antenna : residue_->antennas)
            antenna.forget_before(residue_->replayed);
    }
    for (int antenna = 0; antenna < request_.subband.antennas; ++antenna)
        views_.pop_front();
    const double time_s = time_of(sample_of(oldest_++));
    const auto forget_before = [](std::deque<Known>& frames, double end_s) {
        while (!frames.empty() &&
               frames.front()->frame.time_s + frames.front()->frame.duration_s < end_s)
            frames.pop_front();
    };
    forget_before(to_subtract_, time_s);
    // A receiver may give a frame late, when others that covered it have been cancelled.
    constexpr double memory_s = 20;
    forget_before(given_, time_s - memory_s);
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
        const auto is_same = [&](const Known& given) {
            const Frame& other = given->frame;
            return other.payload == frame.payload &&
                   std::abs(other.time_s + other.duration_s / 2 - time_of(run_->origin) -
                            middle_s) < frame.duration_s / 2;
        };
        run_->cleaner.undo_gains(frame);
        if (frame.crc == Crc::ok && std::none_of(given_.begin(), given_.end(), is_same))
            found_.push_back({std::move(frame), channel_, run_->origin, sample_of(now_)});
    }
}

} // namespace gr::chirphop
