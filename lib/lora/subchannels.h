// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// A chirp receiver finds carriers within BW / 4 of where it is tuned. A channel that is searched
// further gets several receivers side by side, each on a subchannel.

#include "lora/channels.h"
#include "lora/control/transmission.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::lora {

struct Subchannel {
    Channel tuned;
    double nominal_hz;     ///< the centre of the channel that it belongs to
    double max_cfo_hz;     ///< from there; a frame further off is not reported
    bool overlaps = false; ///< another subchannel may hear its frames, or their ghosts

    double shift_hz() const { return tuned.freq_hz - nominal_hz; }

    /// Moves a frame from the tuned frequency to the nominal one. Returns whether it is in range.
    bool refer_to_channel(Frame& frame) const;

    /// The settings for its receiver. Off the centre, that sees only a part of the CFO and must not
    /// derive the SFO from it, so it is not told the carrier frequency.
    template <typename Config>
    Config adapt(Config config) const
    {
        config.center_hz = shift_hz() == 0 ? config.center_hz : 0;
        return config;
    }
};

/// All that the channels need, as far as the input's band reaches.
std::vector<Subchannel> subchannels_of(const std::vector<Channel>& channels, double rate_hz,
                                       double center_hz, const AirConfig& air);

template <typename Config>
std::vector<Subchannel> subchannels_of(const Config& config)
{
    return subchannels_of(config.channels, config.rate_hz, config.center_hz, config.air);
}

std::vector<Channel> tuned_channels(const std::vector<Subchannel>& subchannels);

/// A receiver on a subchannel, seen as one on the whole channel.
class SubchannelReceiver : public chirphop::ChannelReceiver
{
public:
    SubchannelReceiver(Subchannel subchannel, std::unique_ptr<chirphop::ChannelReceiver> receiver)
        : subchannel_(std::move(subchannel)), receiver_(std::move(receiver))
    {
    }

    std::vector<Frame> push(std::vector<Samples>& antennas) override
    {
        return in_range(receiver_->push(antennas));
    }
    std::vector<Frame> finish() override { return in_range(receiver_->finish()); }
    std::optional<Frame> look_for(const Cue& cue) override;
    void shed_load(bool is_on) override { receiver_->shed_load(is_on); }
    bool hears_signal() const override { return receiver_->hears_signal(); }
    Counters counters() const override { return receiver_->counters() += out_of_range_; }

private:
    std::vector<Frame> in_range(std::vector<Frame> frames);

    Subchannel subchannel_;
    std::unique_ptr<chirphop::ChannelReceiver> receiver_;
    Counters out_of_range_; ///< negative
};

/// A request for each subchannel, with a Receiver(config, channel). The last arguments are those of
/// subbands_of().
template <typename Receiver, typename Config, typename... Signal>
std::vector<ChannelRequest> subchannel_requests(Config config, Signal... signal)
{
    const std::vector<Subchannel> subchannels = subchannels_of(config);
    const std::vector<Subband> subbands =
        subbands_of(tuned_channels(subchannels), config.center_hz, config.air, signal...);
    const bool may_have_ghosts = subchannels.size() > 1;
    // A bad frame must be seen to be known for a ghost, even if it is only counted.
    config.show_bad |= may_have_ghosts;
    const auto shared = std::make_shared<const Config>(std::move(config));

    std::vector<ChannelRequest> requests;
    for (const Subchannel& each : subchannels) {
        requests.push_back({subbands[requests.size()], [shared, each] {
                                return std::make_unique<SubchannelReceiver>(
                                    each,
                                    std::make_unique<Receiver>(each.adapt(*shared), each.tuned));
                            }});
        if (may_have_ghosts)
            requests.back().hold_s = [overlaps = each.overlaps](const Frame& frame) {
                return hold_s(frame, overlaps);
            };
    }
    return requests;
}

} // namespace gr::chirphop::lora
