// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include "web/waterfall.h"

#include <map>

namespace gr::chirphop::web {

/// How busy each channel is.
class Channels
{
public:
    /// Frames on other channels, as a search finds them, add those.
    void listen_to(const ChannelBand& band);

    void add(const Record& frame);

    /// In order of frequency, each with its `frames`, its `load` and its `noise_dbfs`.
    std::vector<Record> records(double now_s, const Waterfall& waterfall,
                                const Tuning& tuning) const;

private:
    struct Channel {
        ChannelBand band;
        std::int64_t frames = 0;
        double last_time_s = 0;
        std::map<std::int64_t, double> airtime_s{}; ///< by the second in which the frames ended
    };

    Channel& channel_at(const ChannelBand& band);

    std::vector<Channel> channels_;
};

} // namespace gr::chirphop::web
