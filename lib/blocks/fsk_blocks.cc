// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/blocks.h>
#include <gnuradio/chirphop/fsk/transmitter.h>

#include "blocks/burst_source.h"
#include "blocks/pdu.h"
#include "blocks/stream_sink.h"

namespace gr::chirphop {

using namespace blocks;

fsk_receiver::sptr fsk_receiver::make(const fsk::ReceiverConfig& config)
{
    config.check();
    return gnuradio::make_block_sptr<StreamSink<fsk_receiver, MultiReceiver>>(
        "fsk_receiver", "frames", [config] { return fsk::make_receiver(config); },
        [](const Frame& frame) { return frame_pdu(record_of(frame)); }, config.antennas);
}

fsk_transmitter::sptr fsk_transmitter::make(const fsk::Format& format, const BurstConfig& burst)
{
    fsk::check_rate(format, burst.rate_hz);
    return gnuradio::make_block_sptr<BurstBlock<fsk_transmitter>>(
        "fsk_transmitter", burst, [=](const pmt::pmt_t& message) {
            return fsk::modulate(format, bytes_in(message), burst.rate_hz);
        });
}

} // namespace gr::chirphop
