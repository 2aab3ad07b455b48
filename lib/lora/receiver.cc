// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/receiver.h>

#include "front_end/channel_bank.h"
#include "lora/channel_receiver.h"

namespace gr::chirphop::lora {
namespace {

/// Neighbouring channels may both hear a frame, and a very strong one leaks into any channel.
bool is_repeat_of(const Frame& frame, const Frame& earlier)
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

struct Receiver::Impl {
    dsp::ChannelBank<ChannelReceiver> bank;
    std::deque<Frame> recent;
    std::int64_t repeats = 0;

    explicit Impl(const ReceiverConfig& config)
        : bank(config.rate_hz, channelizer_channels(config.channels, config.center_hz), 1,
               config.threads)
    {
        for (const Channel& channel : config.channels)
            bank.workers.emplace_back(config, channel);
    }

    std::vector<Frame> without_repeats(const std::vector<Frame>& found)
    {
        constexpr std::size_t remembered = 64;
        std::vector<Frame> frames;

        for (const Frame& frame : found) {
            const auto repeats_it = [&](const Frame& other) { return is_repeat_of(frame, other); };
            // Of two that come together, the stronger is in its own channel.
            const auto is_better = [&](const Frame& other) {
                return other.power_dbfs > frame.power_dbfs + 20 && repeats_it(other);
            };
            if (std::any_of(recent.begin(), recent.end(), repeats_it) ||
                std::any_of(found.begin(), found.end(), is_better)) {
                repeats += frame.crc != Crc::bad ? 1 : 0;
                continue;
            }
            frames.push_back(frame);
            recent.push_back(frame);
            if (recent.size() > remembered)
                recent.pop_front();
        }
        return frames;
    }
};

Receiver::Receiver(const ReceiverConfig& config)
{
    config.check();
    impl_ = std::make_unique<Impl>(config);
}

Receiver::Receiver(Receiver&&) noexcept = default;
Receiver& Receiver::operator=(Receiver&&) noexcept = default;
Receiver::~Receiver() = default;

std::vector<Frame> Receiver::push(const Sample* samples, std::size_t count)
{
    return impl_->without_repeats(impl_->bank.push({samples}, count));
}

std::vector<Frame> Receiver::finish() { return impl_->without_repeats(impl_->bank.finish()); }

void Receiver::economise(bool is_on)
{
    for (ChannelReceiver& channel : impl_->bank.workers)
        channel.economise(is_on);
}

Counters Receiver::counters() const
{
    Counters sum;
    sum.frames = -impl_->repeats;
    for (const ChannelReceiver& channel : impl_->bank.workers)
        sum += channel.counters();
    return sum;
}

std::vector<Frame> receive(const ReceiverConfig& config, const Samples& samples)
{
    Receiver receiver(config);
    std::vector<Frame> frames = receiver.push(samples.data(), samples.size());
    for (Frame& frame : receiver.finish())
        frames.push_back(std::move(frame));
    return frames;
}

} // namespace gr::chirphop::lora
