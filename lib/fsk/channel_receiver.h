// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/frame_reader.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::fsk {

/// One channel's receiver. It takes the candidates in order, and gives each to its readers until
/// one has a good frame. A reader waits for the frame's end, so one frame's samples are kept at
/// most.
class ChannelReceiver : public chirphop::ChannelReceiver
{
public:
    ChannelReceiver(const ReceiverConfig& config, const Channel& channel);

    std::vector<Frame> push(std::vector<Samples>& antennas) override;
    std::vector<Frame> finish() override;
    Counters counters() const override { return counters_; }
    bool is_busy() const override { return reading_.header.has_value(); }

private:
    /// How far the first candidate has come.
    struct Reading {
        std::size_t reader = 0;
        std::optional<FrameReader::Header> header; ///< of the frame whose end that reader awaits
        std::optional<Frame> frame;                ///< the best so far
    };

    std::vector<Frame> work(bool is_final);

    /// Goes on with reading_. False if it must wait for more samples.
    bool read(const Candidate& candidate, bool is_final);

    ReceiverConfig config_;
    Channel channel_;
    SignalModel model_;
    std::deque<dsp::History> antennas_;
    std::int64_t given_ = 0; ///< samples, without the silence that finish() adds
    MarkerSearch search_;
    std::deque<FrameReader> readers_; ///< the most sensitive comes first
    std::deque<Candidate> candidates_;
    Reading reading_;
    std::int64_t read_until_ = 0; ///< candidates before this sample are part of a known frame
    Counters counters_;
};

} // namespace gr::chirphop::fsk
