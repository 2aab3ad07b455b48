// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/fsk/receiver.h>

#include "sim/sweep.h"

namespace gr::chirphop::sim {

struct FskLinkConfig {
    fsk::Format format;
    int length = 16;
    fsk::ReceiverConfig receiver; ///< its format, its antennas and its `air` count
    ChannelModel channel;         ///< each antenna draws its own phase and fading
};

/// Single frames. SNR is within the channel's width, at each antenna.
Link fsk_link(const FskLinkConfig& config);

} // namespace gr::chirphop::sim
