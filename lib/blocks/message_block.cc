// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/message_block.h"

namespace gr::chirphop::blocks {

void take_messages(gr::block& block, const gr::logger_ptr& logger,
                   const std::function<void(const pmt::pmt_t&)>& handle)
{
    const pmt::pmt_t in = pmt::intern("in");
    const auto guarded = [logger, handle](const pmt::pmt_t& message) {
        try {
            handle(message);
        } catch (const std::exception& error) {
            logger->error("dropped a message: {}", error.what());
        }
    };
    block.message_port_register_in(in);
    block.set_msg_handler(in, guarded);
    // The scheduler may see the sender's "done" before its last message.
    block.set_msg_handler(pmt::intern("system"), [&block, in, guarded](const pmt::pmt_t& command) {
        while (const pmt::pmt_t message = block.delete_head_nowait(in))
            guarded(message);
        block.system_handler(command);
    });
}

} // namespace gr::chirphop::blocks
