// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/sfusion/blocks.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "blocks/burst_source.h"
#include "blocks/message_block.h"
#include "blocks/soft_pdu.h"
#include "blocks/stream_sink.h"
#include "sfusion/combiner.h"

namespace gr::chirphop {

using namespace blocks;

sfusion_receiver::sptr sfusion_receiver::make(const sfusion::ReceiverConfig& config)
{
    config.check();
    sfusion::ReceiverConfig with_bad = config;
    with_bad.show_bad = true;
    const auto block = gnuradio::make_block_sptr<StreamSink<sfusion_receiver, sfusion::Receiver>>(
        "sfusion_receiver", "frames", [with_bad] { return sfusion::Receiver(with_bad); },
        [config](const Frame& frame) {
            return frame.crc == Crc::ok || config.show_bad ? frame_pdu(record_of(frame))
                                                           : pmt::pmt_t{};
        },
        config.inputs);
    block->add_output("soft",
                      [](const Frame& frame) { return soft_pdu(sfusion::soft_frame_of(frame)); });
    return block;
}

sfusion_transmitter::sptr sfusion_transmitter::make(const sfusion::Format& format,
                                                    const BurstConfig& burst)
{
    format.check();
    lora::check_rate(format.radio(), burst.rate_hz);
    return gnuradio::make_block_sptr<BurstBlock<sfusion_transmitter>>(
        "sfusion_transmitter", burst, [=](const pmt::pmt_t& message) {
            return sfusion::modulate(format, bytes_in(message), burst.rate_hz);
        });
}

sfusion_combiner::sptr sfusion_combiner::make(const Config& config)
{
    const auto combiner = std::make_shared<sfusion::Combiner>(config.window_s, config.decoding);
    return gnuradio::make_block_sptr<MessageBlock<sfusion_combiner>>(
        "sfusion_combiner", [combiner](const pmt::pmt_t& message) {
            const std::optional<Record> frame = combiner->add(soft_frame_in(message));
            return frame ? Pdus{frame_pdu(*frame)} : Pdus{};
        });
}

} // namespace gr::chirphop
