// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/channel_receiver.h"

#include "lora/detect/channel_search.h"
#include "receiver/kept_frame.h"
#include "sfusion/control/cued_reader.h"

namespace gr::chirphop::sfusion {
namespace {

/// Frames last up to 20 s, so the carrier must be much steadier than for LoRa.
constexpr double default_max_drift_hz_s = 10;
/// Scales the variance of the CFO's and the drift's random walks. Less averages over more chirps.
constexpr double wander_scale = 0.03;
/// The standard deviation of the sampling frequency offset (SFO), before the CFO tells more.
constexpr double sfo_sigma = 12e-6;

/// Samples that are kept for cues: 33 s at 125 kHz.
constexpr std::int64_t cued_samples = 1 << 23;

} // namespace

lora::SignalModel model_of(const ReceiverConfig& config, const lora::Channel& channel, int sf)
{
    const double carrier_hz = config.center_hz == 0 ? 0
                              : channel.invert_iq   ? -channel.freq_hz
                                                    : channel.freq_hz;
    return {sf,           channel.bw_hz,
            carrier_hz,   config.air.max_drift_hz_s.value_or(default_max_drift_hz_s),
            wander_scale, sfo_sigma};
}

ChannelReceiver::ChannelReceiver(const ReceiverConfig& config, const lora::Channel& channel)
    : config_(config), channel_(channel), inputs_(config.inputs)
{
    for (const int sf : channel.sfs)
        receivers_.emplace_back(config, model_of(config, channel, sf), inputs_);
}

std::vector<Frame> ChannelReceiver::push(std::vector<Samples>& inputs)
{
    for (std::size_t input = 0; input < inputs.size(); ++input) {
        if (channel_.invert_iq)
            for (Sample& sample : inputs[input])
                sample = std::conj(sample);
        inputs_[input].append(inputs[input].data(), static_cast<int>(inputs[input].size()));
    }
    return work(false);
}

std::optional<Frame> ChannelReceiver::look_for(const Cue& cue)
{
    lora::Format format = std::get<SfusionDetails>(cue.frame.details).format.radio();
    format.invert_iq = channel_.invert_iq;
    if (!lora::carries(channel_, format))
        return std::nullopt;
    lora::Baseband signal(inputs_.front(), model_of(config_, channel_, format.sf));
    std::optional<Frame> copy = read_cued(signal, cue, config_);
    if (copy)
        lora::place_in_input(*copy, channel_, config_.rate_hz);
    return copy;
}

bool ChannelReceiver::hears_signal() const
{
    return std::any_of(receivers_.begin(), receivers_.end(),
                       std::mem_fn(&SfReceiver::hears_signal));
}

std::vector<Frame> ChannelReceiver::work(bool is_final)
{
    std::vector<Frame> frames;
    std::int64_t oldest = INT64_MAX;
    for (SfReceiver& receiver : receivers_) {
        receiver.work(is_final, frames, counters_);
        oldest = std::min(oldest, receiver.oldest_sample());
    }
    if (config_.air.takes_cues)
        oldest = std::min(oldest, inputs_.front().end() - cued_samples);
    for (dsp::History& samples : inputs_)
        samples.forget_before(oldest);

    std::vector<Frame> copies;
    for (const Frame& frame : frames)
        if (frame.crc == Crc::bad && !frame.copy && config_.air.combining) {
            const lora::SoftSymbols& soft = std::get<SfusionDetails>(frame.details).soft;
            copies.emplace_back(without_soft_values(frame)).copy =
                std::make_shared<SoftCopy>(SoftCopy{soft});
        }
    frames.erase(std::remove_if(frames.begin(), frames.end(),
                                [this](const Frame& frame) {
                                    return frame.crc == Crc::bad && !frame.copy &&
                                           !config_.show_bad;
                                }),
                 frames.end());
    frames.insert(frames.end(), copies.begin(), copies.end());
    for (Frame& frame : frames)
        lora::place_in_input(frame, channel_, config_.rate_hz);
    return frames;
}

} // namespace gr::chirphop::sfusion
