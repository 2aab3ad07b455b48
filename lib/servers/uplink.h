// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/server.h>

namespace gr::chirphop::gateway {

/// A frame for a network server, whose protocols time it by its end.
struct Uplink {
    Record record;
    Timestamp end; ///< on the radio's clock, or in the input if there is no such clock
    std::optional<Timestamp> unix_end{};
    std::optional<Timestamp> gps_end{};
    /// LoRa's fine timestamp: the nanoseconds from a GPS second to the end of the preamble's
    /// up-chirps, as an SX1302 has it.
    std::optional<std::int64_t> fine_ns{};
};

Uplink uplink_of(const Frame& frame, const Record& record);

/// For a frame of which only the record is left, as in a PDU. Its times are rounded.
Uplink uplink_of(const Record& record);

/// A server that takes both as an Uplink.
class UplinkServer : public Server
{
public:
    void send_frame(const Frame& frame, const Record& record) final
    {
        send(uplink_of(frame, record));
    }
    void send_uplink(const Record& record) final { send(uplink_of(record)); }

private:
    virtual void send(const Uplink& uplink) = 0;
};

} // namespace gr::chirphop::gateway
