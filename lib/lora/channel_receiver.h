// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/receiver.h>

#include "core/channel_receiver.h"
#include "lora/antennas/levels.h"
#include "lora/control/frame_reader.h"
#include "lora/detect/channel_search.h"

#include <list>

namespace gr::chirphop::lora {

/// One channel's receiver. It follows any number of frames at once, subtracts each as it decodes,
/// and then tries again on all that the frame had covered: successive interference cancellation
/// (SIC).
class ChannelReceiver : public chirphop::ChannelReceiver
{
public:
    ChannelReceiver(const ReceiverConfig& config, const Channel& channel);

    std::vector<Frame> push(std::vector<Samples>& inputs) override;
    std::vector<Frame> finish() override;

    void economise(bool is_on) override { is_economising_ = is_on; }
    Counters counters() const override { return counters_; }
    bool is_busy() const override;

private:
    /// A candidate, on its way to becoming a frame.
    struct PendingFrame {
        Candidate candidate;
        std::int64_t first; ///< the samples that it is known to cover
        std::int64_t end;
        std::optional<std::int64_t> due; ///< none: it failed, and waits for a cancellation
        std::vector<Lock> locks{};
        bool had_sfd = false;
        bool has_header = false;
        std::optional<Frame> bad_frame{};
        int tries = 0;
        bool has_unreadable_header = false;
    };

    /// A frame that has been decoded, by which its residue is recognised.
    struct DecodedFrame {
        int sf;
        Lock lock;
        std::vector<double> paths; ///< their delays, in chips
        bool fades;
        Bytes payload;
        std::int64_t first;
        std::int64_t end;

        /// Whether a lock of its spreading factor is on this frame, or on what is left of it.
        bool explains(const Lock& other) const;
        /// Whether a lock lies within this frame, and is as weak as its residue. If it fails, it is
        /// not
        /// reported as a bad frame.
        bool covers(const Lock& other) const;
        /// Whether a later decoding is only this frame again.
        bool is_repeated_by(const DecodedFrame& other) const;
    };

    void work(bool is_final);
    void add(const Candidate& candidate);
    /// Returns whether the pending frame is done with.
    bool try_to_decode(PendingFrame& pending, bool is_final);
    bool synchronise(PendingFrame& pending);
    ReadResult read(const PendingFrame& pending, bool is_final);
    void accept(DecodeAttempt& attempt, const PendingFrame& pending);
    void retry_covered(const DecodedFrame& decoded, const PowerLevels& levels,
                       const PendingFrame& own);
    void retire(bool is_final);
    std::optional<Frame> report(const DecodeAttempt& attempt, const ArrayLevels& levels);

    bool cancels() const { return config_.cancellation && !is_economising_; }

    ReceiverConfig config_;
    bool is_economising_ = false;
    Channel channel_;
    ChannelSearch search_;
    FrameReader reader_;
    std::list<PendingFrame> pending_;
    std::deque<DecodedFrame> decoded_;
    std::vector<Frame> frames_;
    Counters counters_;
};

} // namespace gr::chirphop::lora
