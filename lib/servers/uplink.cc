// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/uplink.h"

namespace gr::chirphop::gateway {

Uplink uplink_of(const Frame& frame, const Record& record)
{
    Uplink uplink{record, frame.rx_time.value_or(Timestamp(frame.time_s)) + frame.duration_s};
    if (frame.unix_time)
        uplink.unix_end = *frame.unix_time + frame.duration_s;
    if (!frame.gps_time)
        return uplink;
    uplink.gps_end = *frame.gps_time + frame.duration_s;
    if (const auto* lora = frame.details_if<LoraDetails>()) {
        // One crystal drives a node's carrier and its symbols.
        const double symbol_s = lora->format.symbol_s() / (1 + frame.cfo_hz / frame.freq_hz);
        uplink.fine_ns = static_cast<std::int64_t>(
            1e9 * (*frame.gps_time + lora->format.preamble * symbol_s).fraction_s());
    }
    return uplink;
}

Uplink uplink_of(const Record& record)
{
    Frame times;
    times.time_s = record.number("rx_time_s", record.number("time_s"));
    times.duration_s = record.number("duration_s");
    if (record.has("unix_time_s"))
        times.unix_time = Timestamp(record.number("unix_time_s"));
    return uplink_of(times, record);
}

} // namespace gr::chirphop::gateway
