// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/receiver.h>

namespace gr::chirphop::lr_fhss {

/// The drift that one correlation with the sync word covers to each side, at a loss of 0.5 dB. It
/// is also the default range: a low orbit's 300 Hz/s at 868 MHz, and a margin.
constexpr double sync_drift_reach = 330 / (bit_rate * bit_rate);

/// How far one channel is searched. Frequencies are in narrow channels, and drifts in narrow
/// channels a bit.
struct SearchRange {
    SearchRange(const ReceiverConfig& config, const Channel& channel);

    double max_cfo; ///< beside the device offset
    double max_drift;
    double reach; ///< from the channel's centre to the skirt of the farthest hop
};

} // namespace gr::chirphop::lr_fhss
