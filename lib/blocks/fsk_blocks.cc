// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/blocks.h>
#include <gnuradio/chirphop/fsk/settings.h>
#include <gnuradio/chirphop/fsk/transmitter.h>

#include "blocks/burst_source.h"
#include "blocks/pdu.h"
#include "blocks/stream_sink.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop {

using namespace blocks;

fsk_receiver::sptr fsk_receiver::make(const fsk::ReceiverConfig& base,
                                      const KeywordSettings& keywords)
{
    return make_sink_block<fsk_receiver>(
        "fsk_receiver", {"frames"}, keywords, [base](const Settings& settings) {
            return frame_setup(placed_for_frames(
                listening_for(fsk::amended(base, settings), base.antennas), settings));
        });
}

fsk_transmitter::sptr fsk_transmitter::make(const fsk::Format& base, const BurstConfig& base_burst,
                                            const KeywordSettings& keywords)
{
    return make_burst_block<fsk_transmitter>(
        "fsk_transmitter", keywords, [=](const Settings& settings) {
            const fsk::Format format = fsk::amended(base, settings);
            const BurstConfig burst = amended(base_burst, settings);
            fsk::check_rate(format, burst.rate_hz);
            const auto modulate = [=](const pmt::pmt_t& message) {
                return fsk::modulate(format, bytes_in(message), burst.rate_hz);
            };
            return Modulator{burst, modulate};
        });
}

} // namespace gr::chirphop
