// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/receiver.h>

#include "blocks/message_block.h"
#include "blocks/soft_pdu.h"
#include "blocks/stream_sink.h"

namespace gr::chirphop {

using namespace blocks;

lora_receiver::sptr lora_receiver::make(const lora::ReceiverConfig& config)
{
    return gnuradio::make_block_sptr<StreamSink<lora_receiver, lora::Receiver>>(
        "lora_receiver", "frames", [config] { return lora::Receiver(config); },
        [](const Frame& frame) { return frame_pdu(record_of(frame)); }, config.antennas);
}

lora_preamble_detector::sptr lora_preamble_detector::make(const lora::ReceiverConfig& config)
{
    return gnuradio::make_block_sptr<StreamSink<lora_preamble_detector, lora::BurstDetector>>(
        "lora_preamble_detector", "bursts", [config] { return lora::BurstDetector(config); },
        [](const lora::Burst& burst) { return samples_pdu(burst.about, burst.samples); });
}

lora_demodulator::sptr lora_demodulator::make(const lora::Framing& framing,
                                              const lora::DemodulatorConfig& config)
{
    framing.check();
    config.check();
    return gnuradio::make_block_sptr<MessageBlock<lora_demodulator>>(
        "lora_demodulator", [=](const pmt::pmt_t& message) {
            const lora::Burst burst{record_in(message), samples_in(message)};
            const std::optional<lora::SoftFrame> soft =
                lora::demodulate_burst(burst, framing, config);
            return soft ? Pdus{soft_pdu(*soft)} : Pdus{};
        });
}

lora_decoder::sptr lora_decoder::make(const Config& config)
{
    config.framing.check();
    return gnuradio::make_block_sptr<MessageBlock<lora_decoder>>(
        "lora_decoder", [config](const pmt::pmt_t& message) {
            const std::optional<Frame> frame =
                lora::decode_soft_frame(soft_frame_in(message), config.framing, config.decoding);
            const bool is_shown = frame && (frame->crc != Crc::bad || config.show_bad);
            return is_shown ? Pdus{frame_pdu(record_of(*frame))} : Pdus{};
        });
}

} // namespace gr::chirphop
