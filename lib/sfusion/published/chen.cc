// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/published/chen.h"

#include "lora/published/following_receiver.h"
#include "sfusion/published/packet.h"

namespace gr::chirphop::sfusion::chen {
namespace {

constexpr int samples_a_chip = 2;
/// A detection stands once so many symbols have brought no better one.
constexpr int patience = 8;

/// The decoder of figure 5, at one spreading factor. It follows one frame at a time.
class Follower
{
public:
    Follower(const dsp::History& samples, const Format& format, const ReceiverConfig& config,
             std::optional<lora::Timing> truth)
        : dechirper_(samples, format.sf, samples_a_chip), format_(format),
          decoding_(config.decoding),
          max_cfo_(std::min(config.air.max_offset_hz.value_or(INFINITY), format.bw_hz / 4) *
                   format.radio().symbol_s()),
          is_told_(truth.has_value())
    {
        if (truth)
            masks_ = {{*truth}};
    }

    /// Goes on as far as the chips up to `end` allow. After the last, it reads zeros.
    void advance(double end, bool is_final, Counters& counters, std::vector<Frame>& frames)
    {
        const int chips = dechirper_.chips();
        const auto has = [=](double time) { return is_final || time + chips < end; };
        for (;;) {
            const bool is_at_end = now() + chips > end;
            if (header_ && chirps_) {
                if (!has(masks_.back().timing.sfd + chips_of(*header_)))
                    return;
                read(*chirps_, *header_, end);
                try_next_place(counters, frames);
            } else if (!masks_.empty()) {
                if (!has(masks_.back().timing.sfd + longest_first_superblock * chips))
                    return;
                format_.delimiter = masks_.back().delimiter;
                header_ = extract_parameters(chirps_.emplace(dechirper_, masks_.back()), format_);
                if (!header_)
                    try_next_place(counters, frames);
            } else if (best_ &&
                       (now() > best_->start + (patience + 1) * chips || (is_final && is_at_end))) {
                if (!has(best_->start + (mask_after + 3 + lora::first_block_symbols) * chips))
                    return;
                ++counters.preambles;
                masks_ = fit_mask(dechirper_, format_.sf, *best_, max_cfo_);
                best_.reset();
            } else if (is_at_end || is_told_) {
                return;
            } else if (const auto found = detector_.look(dechirper_, step_++);
                       found && (!best_ || found->excess > best_->excess)) {
                best_ = found;
            }
        }
    }

    /// The chip time before which it needs no samples.
    double oldest() const
    {
        return now() - (patience + mask_before + 2 * sub_windows.back()) * dechirper_.chips();
    }

private:
    double now() const
    {
        return static_cast<double>(step_) * dechirper_.chips() / PreambleDetector::steps_a_symbol;
    }

    /// The CRC decides among the mask's places. If none passes, the best one's frame is given.
    void try_next_place(Counters& counters, std::vector<Frame>& frames)
    {
        header_.reset();
        masks_.pop_back();
        if (!frame_ || (frame_->crc == Crc::bad && !masks_.empty()))
            return;
        // The length of a frame that has failed may be wrong, so the search then goes on where it
        // was.
        if (frame_->crc == Crc::ok)
            step_ = std::max<std::int64_t>(
                step_, std::llround((frame_->time_s + frame_->duration_s) /
                                    format_.radio().symbol_s() * PreambleDetector::steps_a_symbol));
        --counters.preambles; // a frame counts its own
        add_to(counters, *frame_, 1);
        frames.push_back(std::move(*frame_));
        frame_.reset();
        masks_.clear();
        detector_ = {};
    }

    void read(Chirps& chirps, const Header& header, double end)
    {
        const MaskFit& mask = masks_.back();
        const int chips = dechirper_.chips();
        Frame frame = decode_packet(chirps, header, decoding_);
        const double start =
            mask.timing.sfd - (header.format.preamble() + lora::sync_chirps) * chips;
        const double last = mask.timing.sfd + chips_of(header);
        frame.refusal = last > end + chips ? Refusal::cut_off : Refusal::crc;
        frame.time_s = start / format_.bw_hz;
        frame.duration_s = (last - start) / format_.bw_hz;
        frame.bw_hz = format_.bw_hz;
        frame.cfo_hz = mask.timing.cfo * format_.bw_hz / chips;
        if (!frame_ || frame.crc == Crc::ok)
            frame_ = std::move(frame);
    }

    lora::Dechirper dechirper_;
    Format format_;
    lora::Decoding decoding_;
    double max_cfo_;
    bool is_told_;
    std::int64_t step_ = 0;
    // What each stage has found.
    PreambleDetector detector_;
    std::optional<Detection> best_;
    std::vector<MaskFit> masks_;
    std::optional<Chirps> chirps_;
    std::optional<Header> header_;
    std::optional<Frame> frame_;
};

} // namespace

std::vector<ChannelRequest> requests(const ReceiverConfig& config,
                                     std::optional<lora::Timing> truth)
{
    return lora::following_requests<Follower>(
        config, samples_a_chip,
        [=](const dsp::History& samples, const lora::Channel& channel, int sf) {
            Format format{sf, 0, {}, channel.bw_hz};
            format.pilot_spacing = config.pilot_spacing;
            return std::make_unique<Follower>(samples, format, config, truth);
        });
}

} // namespace gr::chirphop::sfusion::chen
