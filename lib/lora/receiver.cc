#include <gnuradio/chirphop/lora/receiver.h>

#include "dsp/channelizer.h"
#include "dsp/require.h"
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
    /// A frame, and the block of input that completed it.
    using Completed = std::pair<std::int64_t, Frame>;

    std::deque<ChannelReceiver> channels;
    std::vector<std::vector<Completed>> completed;
    dsp::Channelizer channelizer;
    std::deque<Frame> recent;
    std::int64_t repeats = 0;
    bool is_finished = false;

    explicit Impl(const ReceiverConfig& config)
        : completed(config.channels.size()),
          channelizer(config.rate_hz, channelizer_channels(config), config.threads,
                      [this](int channel, std::int64_t block, Samples& samples) {
                          keep(channel, block, channels[channel].push(samples));
                      })
    {
        for (const Channel& channel : config.channels)
            channels.emplace_back(config, channel);
    }

    void keep(std::size_t channel, std::int64_t block, std::vector<Frame> frames)
    {
        for (Frame& frame : frames)
            completed[channel].emplace_back(block, std::move(frame));
    }

    /// In the order of completion, and from the strongest down within a block.
    std::vector<Frame> collect()
    {
        constexpr std::size_t remembered = 64;
        std::vector<Completed> all;
        for (auto& of_channel : completed)
            for (Completed& each : std::exchange(of_channel, {}))
                all.push_back(std::move(each));
        std::stable_sort(all.begin(), all.end(), [](const Completed& a, const Completed& b) {
            return std::pair(a.first, -a.second.power_dbfs) <
                   std::pair(b.first, -b.second.power_dbfs);
        });

        std::vector<Frame> frames;
        for (auto& [block, found] : all) {
            Frame& frame = found;
            frame.power_dbfs -= 2 * dsp::to_db(channelizer.gain());
            if (std::any_of(recent.begin(), recent.end(),
                            [&](const Frame& earlier) { return is_repeat_of(frame, earlier); })) {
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
    require(!impl_->is_finished, "this receiver has finished: make a new one for more samples");
    impl_->channelizer.push(samples, count);
    return impl_->collect();
}

std::vector<Frame> Receiver::finish()
{
    if (std::exchange(impl_->is_finished, true))
        return {};
    impl_->channelizer.finish();
    for (std::size_t channel = 0; channel < impl_->channels.size(); ++channel)
        impl_->keep(channel, impl_->channelizer.blocks_delivered(),
                    impl_->channels[channel].finish());
    return impl_->collect();
}

Counters Receiver::counters() const
{
    Counters sum;
    sum.frames = -impl_->repeats;
    for (const ChannelReceiver& channel : impl_->channels) {
        sum.preambles += channel.counters().preambles;
        sum.frames += channel.counters().frames;
        sum.bad += channel.counters().bad;
        sum.filtered += channel.counters().filtered;
        sum.dropped += channel.counters().dropped;
    }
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
