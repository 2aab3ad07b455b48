// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/blocks.h>
#include <gnuradio/chirphop/lora/transmitter.h>

#include "blocks/burst_source.h"
#include "blocks/message_block.h"
#include "blocks/soft_pdu.h"

namespace gr::chirphop {

using namespace blocks;

lora_transmitter::sptr lora_transmitter::make(const lora::Format& format, const BurstConfig& burst)
{
    lora::check_rate(format, burst.rate_hz);
    return gnuradio::make_block_sptr<BurstBlock<lora_transmitter>>(
        "lora_transmitter", burst, [=](const pmt::pmt_t& message) {
            const lora::Format own = format_in(message, format);
            return lora::modulate(own, lora::encode(own, bytes_in(message)), burst.rate_hz);
        });
}

lora_encoder::sptr lora_encoder::make(const lora::Format& format)
{
    format.check();
    return gnuradio::make_block_sptr<MessageBlock<lora_encoder>>(
        "lora_encoder", [format](const pmt::pmt_t& message) {
            const lora::Format own = format_in(message, format);
            return std::vector{
                symbols_pdu(lora::encode(own, bytes_in(message)), own, metadata_of(message))};
        });
}

lora_modulator::sptr lora_modulator::make(const BurstConfig& burst)
{
    return gnuradio::make_block_sptr<BurstBlock<lora_modulator>>(
        "lora_modulator", burst, [burst](const pmt::pmt_t& message) {
            return lora::modulate(format_in(message, {}), symbols_in(message), burst.rate_hz);
        });
}

} // namespace gr::chirphop
