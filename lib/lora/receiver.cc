// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/receiver.h>

#include "lora/channel_receiver.h"
#include "lora/coding/copy_code.h"
#include "lora/published/paper_receiver.h"
#include "lora/rebuild.h"
#include "lora/subchannels.h"

namespace gr::chirphop::lora {

ModemConfig modem_config(const ReceiverConfig& config)
{
    const auto requests = [config](const ModemConfig& modem, const Listening& listening) {
        ReceiverConfig own = with_input_of(listening, config);
        own.channels = converted<Channel>(modem.channels);
        own.sync_word = modem.sync_word;
        own.antennas = listening.antennas;
        own.check();
        return own.design == Design::own ? subchannel_requests<ChannelReceiver>(own, own.antennas)
                                         : paper_requests(own);
    };
    ModemConfig modem{"lora",           converted<ChannelSpec>(config.channels),
                      config.sync_word, requests,
                      is_duplicate,     rebuild};
    modem.copy_code = copy_code();
    return modem;
}

struct Receiver::Impl : MultiReceiver {
    using MultiReceiver::MultiReceiver;
};

Receiver::Receiver(const ReceiverConfig& config)
    : impl_(std::make_unique<Impl>(listening_for(config, config.antennas)))
{
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

std::vector<Frame> Receiver::push(const Sample* samples, std::size_t count)
{
    return impl_->push(samples, count);
}

std::vector<Frame> Receiver::push(const std::vector<const Sample*>& antennas, std::size_t count)
{
    return impl_->push(antennas, count);
}

std::vector<Frame> Receiver::finish() { return impl_->finish(); }

void Receiver::shed_load(bool is_on) { impl_->shed_load(is_on); }

Counters Receiver::counters() const { return impl_->counters(); }

std::vector<Frame> receive(const ReceiverConfig& config, const Samples& samples)
{
    Receiver receiver(config);
    std::vector<Frame> frames = receiver.push(samples.data(), samples.size());
    for (Frame& frame : receiver.finish())
        frames.push_back(std::move(frame));
    return frames;
}

} // namespace gr::chirphop::lora
