// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

// The JSON of Semtech's packet forwarder protocol, version 2.

/// The wrapping microsecond counter at a time on the radio's clock.
std::uint32_t counter_at(double time_s);

/// A frame's end on the radio's clock, or in the input if there is no such clock.
double end_time_s(const Record& frame);

/// What a PUSH_DATA holds for a frame; nothing for SFusion, which servers do not know.
std::optional<std::string> rxpk_json(const Record& frame, int channel, double rssi_offset_db);

struct Statistics {
    std::int64_t heard = 0;
    std::int64_t good = 0;
    std::int64_t forwarded = 0;
    std::int64_t pushed = 0; ///< datagrams
    std::int64_t acknowledged = 0;
    std::int64_t downlinks = 0;
    std::int64_t sent = 0;
};

std::string stat_json(const Statistics& statistics, double unix_time_s);

/// What a server asks to be sent.
struct Txpk {
    enum class When { now, counter, gps };

    When when = When::now;
    std::uint32_t counter = 0;
    double freq_hz = 0;
    std::optional<double> power_dbm{};
    lora::Format format{};
    Bytes payload{};
};

/// From what a PULL_RESP holds. Throws std::invalid_argument, with text that is safe to print.
Txpk parse_txpk(const std::string& text);

} // namespace gr::chirphop
