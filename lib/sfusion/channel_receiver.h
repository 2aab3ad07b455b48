// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "receiver/channel_receiver.h"
#include "sfusion/control/sf_receiver.h"

namespace gr::chirphop::sfusion {

/// What the receiver takes a transmitter on this channel to be.
lora::SignalModel model_of(const ReceiverConfig& config, const lora::Channel& channel, int sf);

/// One channel's receiver: the samples of each input, and an SfReceiver for each spreading factor.
class ChannelReceiver : public chirphop::ChannelReceiver
{
public:
    ChannelReceiver(const ReceiverConfig& config, const lora::Channel& channel);

    std::vector<Frame> push(std::vector<Samples>& inputs) override;
    std::vector<Frame> finish() override { return work(true); }
    std::optional<Frame> look_for(const Cue& cue) override;
    bool hears_signal() const override;
    Counters counters() const override { return counters_; }

private:
    std::vector<Frame> work(bool is_final);

    ReceiverConfig config_;
    lora::Channel channel_;
    std::deque<dsp::History> inputs_;
    std::deque<SfReceiver> receivers_;
    Counters counters_;
};

} // namespace gr::chirphop::sfusion
