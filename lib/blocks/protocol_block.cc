// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/protocol_block.h>

#include "blocks/message_block.h"
#include "blocks/pdu.h"

namespace gr::chirphop {

using namespace blocks;

protocol_reader::sptr protocol_reader::make(const std::vector<Protocol>& protocols)
{
    return gnuradio::make_block_sptr<MessageBlock<protocol_reader>>(
        "protocol_reader", [protocols](const pmt::pmt_t& message) {
            Record added;
            if (std::optional<Record> content = read_content(frame_in(message), protocols))
                added.set_nested("content", {std::move(*content)});
            return Pdus{make_pdu(added, vector_of(message), metadata_of(message))};
        });
}

} // namespace gr::chirphop
