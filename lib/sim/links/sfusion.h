// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "sim/sweep.h"

namespace gr::chirphop::sim {

struct SfusionLinkConfig {
    sfusion::Format format;
    int length = 1;
    sfusion::ReceiverConfig receiver; ///< its strategy and its inputs count
    ChannelModel channel;             ///< each input draws its own phase and fading
    bool has_one_clock = false;       ///< otherwise each also draws its own delay and errors
    /// Only the detector runs, and needs a candidate at the preamble's peak and time.
    bool is_detection_only = false;
    bool perfect_sync = false; ///< the published receiver is told where the SFD is, and the CFO
};

/// Single frames. SNR is within the bandwidth, at each receiver.
Link sfusion_link(const SfusionLinkConfig& config);

} // namespace gr::chirphop::sim
