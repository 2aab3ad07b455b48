// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/band_receiver.h>

#include "blocks/pdu.h"
#include "blocks/stream_sink.h"

namespace gr::chirphop {

using namespace blocks;

band_receiver::sptr band_receiver::make(const Listening& listening)
{
    const MultiReceiver checked(listening); // before the ports are made from it
    return gnuradio::make_block_sptr<StreamSink<band_receiver, MultiReceiver>>(
        "band_receiver", "frames", [listening] { return MultiReceiver(listening); },
        [protocols = listening.protocols](const Frame& frame) {
            return frame_pdu(record_of(frame, protocols));
        },
        listening.antennas);
}

} // namespace gr::chirphop
