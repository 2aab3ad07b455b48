// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/detect/channel_search.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::lora {

/// Keeps a channel's samples for a paper's receiver, which has a Follower for each spreading
/// factor. Its advance() takes the chip time up to which there are samples, and its oldest() gives
/// that before which it needs none.
template <typename Follower>
class FollowingReceiver : public chirphop::ChannelReceiver
{
public:
    /// make(samples, channel, sf) gives a pointer to a Follower.
    template <typename Make>
    FollowingReceiver(Channel channel, double rate_hz, int samples_a_chip, const Make& make)
        : channel_(std::move(channel)), rate_hz_(rate_hz), samples_a_chip_(samples_a_chip)
    {
        for (const int sf : channel_.sfs)
            followers_.push_back(make(samples_, channel_, sf));
    }

    std::vector<Frame> push(std::vector<Samples>& antennas) override
    {
        Samples& samples = antennas.front();
        for (Sample& sample : samples)
            sample = channel_.invert_iq ? std::conj(sample) : sample;
        samples_.append(samples.data(), static_cast<int>(samples.size()));
        return advance(false);
    }

    std::vector<Frame> finish() override { return advance(true); }
    Counters counters() const override { return counters_; }

private:
    std::vector<Frame> advance(bool is_final)
    {
        const double end = static_cast<double>(samples_.end()) / samples_a_chip_;
        double oldest = end;
        std::vector<Frame> frames;
        for (const std::unique_ptr<Follower>& follower : followers_) {
            follower->advance(end, is_final, counters_, frames);
            oldest = std::min(oldest, follower->oldest());
        }
        samples_.forget_before(std::llround(oldest * samples_a_chip_));
        for (Frame& frame : frames)
            place_in_input(frame, channel_, rate_hz_);
        return frames;
    }

    Channel channel_;
    double rate_hz_; ///< of the input
    int samples_a_chip_;
    dsp::History samples_;
    std::vector<std::unique_ptr<Follower>> followers_;
    Counters counters_;
};

/// A request for each channel of a configuration, with none of our removal of interference.
template <typename Follower, typename Config, typename Make>
std::vector<ChannelRequest> following_requests(const Config& config, int samples_a_chip, Make make)
{
    std::vector<ChannelRequest> requests;
    for (const Channel& channel : config.channels)
        requests.push_back({{channel.freq_hz - config.center_hz, samples_a_chip * channel.bw_hz},
                            [=, rate_hz = config.rate_hz] {
                                return std::make_unique<FollowingReceiver<Follower>>(
                                    channel, rate_hz, samples_a_chip, make);
                            }});
    return requests;
}

} // namespace gr::chirphop::lora
