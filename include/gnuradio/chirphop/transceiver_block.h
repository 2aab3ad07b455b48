// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/stream_transceiver.h>

#include <gnuradio/hier_block2.h>

namespace gr::chirphop {

/// A StreamTransceiver. Input: the radio's samples. Output: bursts as a lora_transmitter's, with
/// `tx_time` if the input has `rx_time`; or with the keyword `continuous` an endless stream.
///
/// Message input `in`: payloads. Message outputs: `frames` of other stations; `sent`, a PDU for
/// each payload with the record of its SendResult; and `busy`, the pair of that name and a flag, at
/// each change.
///
/// Inside, the two streams end in separate blocks, so stations may be connected in a ring.
class CHIRPHOP_API transceiver : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<transceiver>;
    static sptr make(const KeywordSettings& keywords);

    /// As a message to `in` does, but it returns false if too many payloads wait. Any thread may
    /// call it.
    virtual bool send(Bytes payload) = 0;
};

} // namespace gr::chirphop
