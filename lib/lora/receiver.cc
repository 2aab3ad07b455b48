// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/receiver.h>

#include "lora/channel_receiver.h"
#include "lora/channels.h"

namespace gr::chirphop::lora {
namespace {

/// Neighbouring channels may both hear a frame, and a very strong one leaks into any channel.
bool is_duplicate(const Frame& frame, const Frame& earlier)
{
    constexpr double leak_db = 40;
    const Format& format = std::get<LoraDetails>(frame.details).format;
    const double apart_hz = frame.freq_hz + frame.cfo_hz - earlier.freq_hz - earlier.cfo_hz;
    const double apart_s = frame.time_s + frame.duration_s - earlier.time_s - earlier.duration_s;
    return frame.payload == earlier.payload && frame.crc == earlier.crc &&
           format.sf == std::get<LoraDetails>(earlier.details).format.sf &&
           std::abs(apart_s) < format.symbol_s() &&
           (std::abs(apart_hz) < frame.bw_hz || frame.power_dbfs < earlier.power_dbfs - leak_db);
}

} // namespace

ModemConfig modem_config(const ReceiverConfig& config)
{
    const auto requests = [config](const ModemConfig& modem, const Listening& listening) {
        ReceiverConfig own = with_input_of(listening, config);
        own.channels = converted<Channel>(modem.channels);
        own.sync_word = modem.sync_word;
        own.check();
        return requests_for<ChannelReceiver>(own,
                                             subbands_of(own.channels, own.center_hz, own.air));
    };
    return {"lora", converted<ChannelSpec>(config.channels), config.sync_word, requests,
            is_duplicate};
}

struct Receiver::Impl : MultiReceiver {
    using MultiReceiver::MultiReceiver;
};

Receiver::Receiver(const ReceiverConfig& config)
    : impl_(std::make_unique<Impl>(listening_for(config, 1)))
{
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

std::vector<Frame> Receiver::push(const Sample* samples, std::size_t count)
{
    return impl_->push(samples, count);
}

std::vector<Frame> Receiver::finish() { return impl_->finish(); }

void Receiver::economise(bool is_on) { impl_->economise(is_on); }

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
