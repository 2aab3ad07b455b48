// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "base/require.h"
#include "lora/detect/channel_search.h"
#include "lora/subchannels.h"
#include "receiver/input_check.h"
#include "sfusion/channel_receiver.h"
#include "sfusion/coding/copy_code.h"
#include "sfusion/published/chen.h"

namespace gr::chirphop::sfusion {

void ReceiverConfig::check() const
{
    // Each takes up to 100 MB at SF12.
    constexpr std::size_t max_streams = 16;
    check_input(rate_hz, channels.size(), threads);
    air.check();
    require(inputs >= 1 && channels.size() * inputs <= max_streams,
            "SFusion takes 1 to {} channels and inputs together, not {} times {}", max_streams,
            channels.size(), inputs);
    require(design == Design::own || inputs == 1,
            "the receiver chen takes one input: use our own for {}", inputs);
    for (const lora::Channel& channel : channels) {
        lora::check_sfs(channel.sfs);
        for (const int sf : channel.sfs)
            Format{sf, 0, {}, channel.bw_hz, 0, {}, pilot_spacing}.check();
        check_channel(rate_hz, center_hz, channel.freq_hz, channel.bw_hz);
    }
    const std::size_t subchannels = lora::subchannels_of(*this).size();
    require(subchannels * inputs <= max_streams,
            "SFusion takes {} receivers, and this largest offset needs {} for each of {} input(s): "
            "give a smaller one, or fewer channels",
            max_streams, subchannels, inputs);
}

ModemConfig modem_config(const ReceiverConfig& config)
{
    const auto requests = [config](const ModemConfig& modem, const Listening& listening) {
        ReceiverConfig own = with_input_of(listening, config);
        own.inputs = listening.antennas;
        own.channels = lora::converted<lora::Channel>(modem.channels);
        own.check();
        if (own.design == Design::chen)
            return chen::requests(own);
        constexpr double down_chirps = 2.25 + 8; // the SFD and the `down` delimiter
        return lora::subchannel_requests<ChannelReceiver>(own, own.inputs, down_chirps);
    };
    ModemConfig modem{
        "sfusion", lora::converted<ChannelSpec>(config.channels), {}, requests, lora::is_duplicate};
    modem.copy_code = copy_code(config.decoding);
    return modem;
}

struct Receiver::Impl : MultiReceiver {
    using MultiReceiver::MultiReceiver;
};

Receiver::Receiver(const ReceiverConfig& config)
    : impl_(std::make_unique<Impl>(listening_for(config, config.inputs)))
{
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

std::vector<Frame> Receiver::push(const std::vector<const Sample*>& inputs, std::size_t count)
{
    return impl_->push(inputs, count);
}

std::vector<Frame> Receiver::finish() { return impl_->finish(); }

Counters Receiver::counters() const { return impl_->counters(); }

} // namespace gr::chirphop::sfusion
