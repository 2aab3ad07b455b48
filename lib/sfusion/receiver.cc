// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "core/input_check.h"
#include "front_end/channel_bank.h"
#include "lora/detect/channel_search.h"
#include "sfusion/listener.h"

namespace gr::chirphop::sfusion {
namespace {

/// Frames last up to 20 s, so the carrier must be much steadier than for LoRa.
constexpr double max_drift_hz_s = 10;
constexpr double restlessness = 0.03;
/// Of a crystal's error, while the carrier's is not known.
constexpr double clock_spread = 12e-6;

class ChannelReceiver
{
public:
    ChannelReceiver(const ReceiverConfig& config, const lora::Channel& channel)
        : config_(config), channel_(channel), inputs_(config.inputs)
    {
        const double carrier_hz = config.center_hz == 0 ? 0
                                  : channel.invert_iq   ? -channel.freq_hz
                                                        : channel.freq_hz;
        for (const int sf : channel.sfs)
            listeners_.emplace_back(config,
                                    lora::Link{sf, channel.bw_hz, carrier_hz, max_drift_hz_s,
                                               restlessness, clock_spread},
                                    inputs_);
    }

    std::vector<Frame> push(std::vector<Samples>& inputs)
    {
        for (std::size_t input = 0; input < inputs.size(); ++input) {
            if (channel_.invert_iq)
                for (Sample& sample : inputs[input])
                    sample = std::conj(sample);
            inputs_[input].append(inputs[input].data(), static_cast<int>(inputs[input].size()));
        }
        return work(false);
    }

    std::vector<Frame> finish() { return work(true); }

    Counters counters;

private:
    std::vector<Frame> work(bool is_final)
    {
        std::vector<Frame> frames;
        std::int64_t oldest = INT64_MAX;
        for (Listener& listener : listeners_) {
            listener.work(is_final, frames, counters);
            oldest = std::min(oldest, listener.oldest_sample());
        }
        for (dsp::History& samples : inputs_)
            samples.forget_before(oldest);
        frames.erase(std::remove_if(frames.begin(), frames.end(),
                                    [this](const Frame& frame) {
                                        return frame.crc == Crc::bad && !config_.show_bad;
                                    }),
                     frames.end());
        for (Frame& frame : frames)
            lora::place_in_input(frame, channel_, config_.rate_hz);
        return frames;
    }

    ReceiverConfig config_;
    lora::Channel channel_;
    std::deque<dsp::History> inputs_;
    std::deque<Listener> listeners_;
};

} // namespace

void ReceiverConfig::check() const
{
    // Each takes up to 100 MB at SF12.
    constexpr std::size_t max_streams = 16;
    check_input(rate_hz, channels.size(), threads);
    require(inputs >= 1 && channels.size() * inputs <= max_streams,
            "SFusion takes 1 to {} channels and inputs together, not {} times {}", max_streams,
            channels.size(), inputs);
    for (const lora::Channel& channel : channels) {
        lora::check_sfs(channel.sfs);
        for (const int sf : channel.sfs)
            Format{sf, 0, {}, channel.bw_hz, 0, {}, pilot_spacing}.check();
        check_channel(rate_hz, center_hz, channel.freq_hz, channel.bw_hz);
    }
}

struct Receiver::Impl : dsp::ChannelBank<ChannelReceiver> {
    explicit Impl(const ReceiverConfig& config)
        : ChannelBank(config.rate_hz, lora::channelizer_channels(config.channels, config.center_hz),
                      config.inputs, config.threads)
    {
        for (const lora::Channel& channel : config.channels)
            workers.emplace_back(config, channel);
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

std::vector<Frame> Receiver::push(const std::vector<const Sample*>& inputs, std::size_t count)
{
    return impl_->push(inputs, count);
}

std::vector<Frame> Receiver::finish() { return impl_->finish(); }

Counters Receiver::counters() const
{
    Counters sum;
    for (const ChannelReceiver& channel : impl_->workers)
        sum += channel.counters;
    return sum;
}

} // namespace gr::chirphop::sfusion
