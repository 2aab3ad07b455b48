// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/fsk/receiver.h>

#include "fsk/sequence_detector.h"
#include "fsk/synchroniser.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::fsk {

/// One channel's receiver. It takes the candidates in order: it synchronises, reads the length,
/// waits for the frame's end, and reads the whole frame. So it keeps one frame's samples at most.
class ChannelReceiver : public chirphop::ChannelReceiver
{
public:
    ChannelReceiver(const ReceiverConfig& config, const Channel& channel);

    std::vector<Frame> push(std::vector<Samples>& antennas) override;
    std::vector<Frame> finish() override;
    Counters counters() const override { return counters_; }
    bool is_busy() const override { return header_.has_value(); }

private:
    struct Header {
        Sync sync;
        int length; ///< of the payload
    };

    std::vector<Frame> work(bool is_final);
    std::optional<Header> read_header(const Candidate& candidate);
    Frame read_frame(const Header& header);

    /// Combines the antennas, and reads from the marker's start. The end counts from sync.sample.
    SequenceDetector::Result detect(const Sync& sync, int bits);
    void measure_levels(const Sync& sync, int samples, Frame& frame);

    /// From the marker's start to the frame's end.
    int bits_of(const Header& header) const;

    ReceiverConfig config_;
    Channel channel_;
    double rate_hz_;
    std::deque<dsp::History> antennas_;
    std::int64_t given_ = 0; ///< samples, without the silence that finish() adds
    MarkerSearch search_;
    Synchroniser synchroniser_;
    SequenceDetector detector_;
    std::deque<Candidate> candidates_;
    std::optional<Header> header_; ///< of the frame whose end is awaited
    std::int64_t read_until_ = 0;  ///< candidates before this sample are part of a known frame
    Counters counters_;
    dsp::Buffer scratch_;
};

} // namespace gr::chirphop::fsk
