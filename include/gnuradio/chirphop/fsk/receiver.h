// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/fsk/format.h>
#include <gnuradio/chirphop/multi_receiver.h>

namespace gr::chirphop::fsk {

struct Channel {
    double freq_hz = 0;
};

struct CHIRPHOP_API ReceiverConfig {
    double rate_hz = 0;
    double center_hz = 0; ///< 0 if unknown: channels are then given as offsets
    std::vector<Channel> channels{Channel{}};
    Format format{};  ///< its BT and preamble are not read: any will do
    int antennas = 1; ///< on one clock
    bool show_bad = false;
    int threads = 0; ///< 0: one for each core; channels run in parallel
    AirConfig air{};

    /// Throws std::invalid_argument, naming the setting and the fix.
    void check() const;
};

/// This modem's part in a MultiReceiver. The Listening gives the input, `show_bad` and the threads.
CHIRPHOP_API ModemConfig modem_config(const ReceiverConfig& config);

/// Samples in, frames out: a MultiReceiver with this modem alone.
CHIRPHOP_API MultiReceiver make_receiver(const ReceiverConfig& config);

} // namespace gr::chirphop::fsk
