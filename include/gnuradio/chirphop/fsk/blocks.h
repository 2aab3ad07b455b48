// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The blocks for FSK. docs/blocks.md lists the keys of each kind of PDU.

#include <gnuradio/chirphop/burst_config.h>
#include <gnuradio/chirphop/fsk/receiver.h>
#include <gnuradio/chirphop/steerable_block.h>

namespace gr::chirphop {

/// Inputs: samples of each antenna. Message output: `frames`.
class CHIRPHOP_API fsk_receiver : virtual public receiver_block
{
public:
    using sptr = std::shared_ptr<fsk_receiver>;
    static sptr make(const fsk::ReceiverConfig& base, const KeywordSettings& keywords = {});
};

/// Message input `in`: PDUs of bytes. Output: as lora_transmitter's.
class CHIRPHOP_API fsk_transmitter : virtual public steerable_block
{
public:
    using sptr = std::shared_ptr<fsk_transmitter>;
    static sptr make(const fsk::Format& base, const BurstConfig& base_burst,
                     const KeywordSettings& keywords = {});
};

} // namespace gr::chirphop
