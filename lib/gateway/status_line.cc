// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/status_line.h"

#include "survey/remarks.h"
#include "text/text.h"

#include <fmt/core.h>

#include <utility>

namespace gr::chirphop::gateway {

std::string StatusLine::text(const StationStatus& station)
{
    const ReceiverStatus& status = station.receiver;
    const double interval_s = seconds_since(last_);
    last_ = Clock::now();
    busy_s_.resize(status.modems.size());
    ModemStatus sum;
    double load = 0;
    std::int64_t only_filtered = 0; // frames of the modems that have given none
    for (std::size_t index = 0; index < status.modems.size(); ++index) {
        const ModemStatus& modem = status.modems[index];
        sum.counters += modem.counters;
        only_filtered += modem.counters.frames == 0 ? modem.counters.filtered : 0;
        sum.economised_s += modem.economised_s;
        sum.skipped_s += modem.skipped_s;
        sum.interference += modem.interference;
        load = std::max(load,
                        (modem.busy_s - std::exchange(busy_s_[index], modem.busy_s)) / interval_s);
    }
    std::string line =
        fmt::format("frames {}, bad {}, noise {} dBFS, load {:.0f} %, overflows {} ({:.2f} s), "
                    "shed {:.1f} s, skipped {:.1f} s, dropped {}",
                    sum.counters.frames, sum.counters.bad,
                    status.noise_dbfs ? fmt::format("{:.1f}", *status.noise_dbfs) : "-", 100 * load,
                    status.overflows, status.lost_s, sum.economised_s, sum.skipped_s,
                    sum.counters.dropped + station.undelivered);
    if (station.reopenings)
        line += fmt::format(", reopened {}", *station.reopenings);
    for (const bool is_up : station.servers_up)
        line += is_up ? ", server up" : ", server down";
    if (!station.servers_up.empty() || station.downlinks.sent > 0)
        line += fmt::format(", downlinks {}, refused {}", station.downlinks.sent,
                            station.downlinks.refused);
    for (const DownlinkScheduler::Usage& used : station.downlinks.usage)
        line +=
            fmt::format(", airtime {:.3f} %{} from {}", 100 * used.share,
                        used.duty_cycle ? fmt::format(" of {:g} %", 100 * *used.duty_cycle) : "",
                        hertz(used.range.low_hz));
    if (station.has_gps_lock)
        line += *station.has_gps_lock ? ", GPS locked" : ", GPS unlocked";
    if (const double clipped_s = station.clipped_s - std::exchange(clipped_s_, station.clipped_s);
        clipped_s > 0)
        line += fmt::format("; the input clipped for {:.2f} s: lower --gain", clipped_s);
    if (const std::string removed = sum.interference.text(); !removed.empty())
        line += "; removed " + removed;
    if (only_filtered > 0)
        line += fmt::format(
            "; heard only {} frame(s) with another sync word: --sync-word any shows them",
            only_filtered);
    for (const std::string& remark : remarks_on(sum.counters, station.suggested_ppm))
        line += "; " + remark;
    return line;
}

} // namespace gr::chirphop::gateway
