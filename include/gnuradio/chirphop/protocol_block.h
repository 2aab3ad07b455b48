// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/protocol_reader.h>

#include <gnuradio/block.h>

namespace gr::chirphop {

/// Reads the payloads of frames. Message input `in`: frames, or bare payloads. Message output
/// `out`: the same, with the key `content` where a protocol has read them.
class CHIRPHOP_API protocol_reader : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<protocol_reader>;
    /// Takes what protocols_from() or protocol_named() gives.
    static sptr make(const std::vector<Protocol>& protocols);
};

} // namespace gr::chirphop
