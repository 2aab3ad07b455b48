// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/receiver.h>

#include "lora/antennas/levels.h"
#include "lora/control/blind_reader.h"
#include "lora/control/candidate_queue.h"
#include "lora/control/frame_reader.h"
#include "lora/control/work_budget.h"
#include "receiver/channel_receiver.h"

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
    std::optional<Frame> look_for(const Cue& cue) override;

    void shed_load(bool is_on) override { is_shedding_load_ = is_on; }
    Counters counters() const override;
    bool is_busy() const override { return queue_.is_busy(); }
    bool hears_signal() const override { return blind_ || queue_.has_candidate(); }

private:
    std::vector<Frame> work(bool is_final);
    ReadResult read(const Pending& pending, bool is_final);
    void accept(DecodeAttempt& attempt);
    void refuse(Pending& pending, ReadResult& result);
    /// Whether a failed reading is worth the work of a copy for the combiner.
    bool wants_copy() const;
    void give_copy(Frame frame, SoftCopy soft);
    void start_blind(const Pending& pending);
    void advance_blind(bool is_final);
    void give_up(const Pending& pending);
    std::optional<Frame> report(const DecodeAttempt& attempt, const ArrayLevels& levels);

    ReceiverConfig config_;
    bool is_shedding_load_ = false;
    Channel channel_;
    CandidateQueue queue_;
    FrameReader reader_;
    WorkBudget budget_;
    /// A frame without a header, as far as it is read, and what its start has told of it.
    std::optional<std::pair<BlindReader, Frame>> blind_;
    std::vector<Frame> frames_;
    Counters counters_;
};

} // namespace gr::chirphop::lora
