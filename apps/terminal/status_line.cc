// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/status_line.h"

#include <fmt/core.h>

#include <utility>

namespace gr::chirphop::app {

std::string StatusLine::text(const gateway::LiveReceiver::Status& status, std::int64_t undelivered)
{
    const double interval_s = gateway::seconds_since(last_);
    last_ = gateway::Clock::now();
    busy_s_.resize(status.lanes.size());
    gateway::Lane::Status sum;
    double load = 0;
    for (std::size_t index = 0; index < status.lanes.size(); ++index) {
        const gateway::Lane::Status& lane = status.lanes[index];
        sum.counters += lane.counters;
        sum.economised_s += lane.economised_s;
        sum.skipped_s += lane.skipped_s;
        load =
            std::max(load, (lane.busy_s - std::exchange(busy_s_[index], lane.busy_s)) / interval_s);
    }
    return fmt::format("frames {}, bad {}, noise {} dBFS, load {:.0f} %, overflows {} ({:.2f} s), "
                       "shed {:.1f} s, skipped {:.1f} s, dropped {}",
                       sum.counters.frames, sum.counters.bad,
                       status.noise_dbfs ? fmt::format("{:.1f}", *status.noise_dbfs) : "-",
                       100 * load, status.overflows, status.lost_s, sum.economised_s, sum.skipped_s,
                       sum.counters.dropped + undelivered);
}

} // namespace gr::chirphop::app
