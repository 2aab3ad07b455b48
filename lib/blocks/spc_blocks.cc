// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/spc/blocks.h>

#include <gnuradio/chirphop/lora/settings.h>

#include "base/require.h"
#include "blocks/message_block.h"
#include "blocks/pdu.h"
#include "blocks/soft_pdu.h"

namespace gr::chirphop {

using namespace blocks;

namespace {

/// The xor form changes the header and the padding, so the frame is made anew.
pmt::pmt_t with_parity(spc::Form form, const pmt::pmt_t& message)
{
    lora::Format format = format_in(message, {});
    const std::optional<Frame> frame = lora::decode_soft_frame(
        soft_frame_in(message), {{}, format.ldro, format.sf6_form}, lora::Decoding::hard);
    require(!format.implicit_header && frame && frame->crc != Crc::bad,
            "the symbols are no LoRa frame with an explicit header");
    const lora::Format& found = std::get<LoraDetails>(frame->details).format;
    format.cr = found.cr;
    format.crc = found.crc;
    format.ldro = found.ldro;
    return symbols_pdu(spc::encode(form, format, frame->payload), format, metadata_of(message));
}

} // namespace

spc_encoder::sptr spc_encoder::make(spc::Form base, const KeywordSettings& keywords)
{
    return make_message_block<spc_encoder>(
        "spc_encoder", keywords, [base](const Settings& settings) {
            return [form = settings.choice("spc", base)](const pmt::pmt_t& message) {
                return Pdus{with_parity(form, message)};
            };
        });
}

spc_decoder::sptr spc_decoder::make(const lora::Framing& base, const KeywordSettings& keywords)
{
    return make_message_block<spc_decoder>(
        "spc_decoder", keywords, [base](const Settings& settings) {
            const lora::Framing framing = lora::amended(base, settings);
            framing.check();
            require(framing.outer_code != nullptr, "the SPC decoder needs a form: sum or xor");
            return [framing](const pmt::pmt_t& message) {
                return Pdus{soft_pdu(lora::take_off_outer_code(soft_frame_in(message), framing))};
            };
        });
}

} // namespace gr::chirphop
