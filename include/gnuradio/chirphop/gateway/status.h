// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/downlinks.h>
#include <gnuradio/chirphop/tuning.h>

namespace gr::chirphop::gateway {

/// What has been removed from one channel since it was opened.
struct ChannelInterference {
    ChannelBand channel;
    Interference removed;
};

/// How one modem has fared since the start.
struct ModemStatus {
    Counters counters;
    double busy_s = 0;
    double economised_s = 0;     ///< of signal that was decoded without cancellation
    double skipped_s = 0;        ///< of signal that was not decoded
    Interference interference{}; ///< what has been removed from its channels
    std::vector<ChannelInterference> channels{}; ///< the same for each one that is open
    double decoded_until_s = 0;                  ///< on the scale of the frames' `time_s`
    std::vector<ChannelBand> busy{}; ///< the channels on which a frame was then on the air
};

/// How reception has fared since the start.
struct ReceiverStatus {
    std::vector<ModemStatus> modems;
    std::int64_t overflows = 0; ///< gaps in the source's samples
    double lost_s = 0;
    std::optional<double> noise_dbfs; ///< in 125 kHz, lately
};

struct StationStatus {
    ReceiverStatus receiver;
    std::int64_t undelivered = 0; ///< frames that an output has lost
    std::optional<std::int64_t> reopenings;
    std::vector<bool> servers_up;
    DownlinkScheduler::Status downlinks;
    /// A value for AirConfig::ppm, if the frames' carriers show that it is worth changing.
    std::optional<double> suggested_ppm{};
    double clipped_s = 0;               ///< of signal that reached the ADC's full scale
    std::optional<bool> has_gps_lock{}; ///< nothing if the source is not set up for GPS time
};

} // namespace gr::chirphop::gateway
