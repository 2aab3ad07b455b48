// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/receiver.h>

#include "sim/sweep.h"

namespace gr::chirphop::sim {

struct LrFhssLinkConfig {
    lr_fhss::Format format;           ///< each frame draws its own hop sequence and device offset
    std::optional<int> length;        ///< none: 8 to 16 bytes, as in Bukhari and Zhang (2023)
    lr_fhss::ReceiverConfig receiver; ///< its strategy and its antennas count
    ChannelModel channel;
};

/// Single frames. SNR is within the channel's width, at each antenna.
Link lr_fhss_link(const LrFhssLinkConfig& config);

/// The capacity experiment of Bukhari and Zhang (2023), 7.3: `frames` start within the first 8.2 of
/// 10 s, with SNRs spread evenly over the 20 dB above `weakest_db`.
LoadResult lr_fhss_load(const LrFhssLinkConfig& config, int frames, double weakest_db,
                        Random& random);

} // namespace gr::chirphop::sim
