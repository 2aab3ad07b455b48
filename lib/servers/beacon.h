// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The beacons of LoRaWAN's class B (LoRaWAN L2 1.0.4, section 13).

#include <gnuradio/chirphop/gateway/downlinks.h>

namespace gr::chirphop::gateway {

constexpr std::int64_t beacon_period_s = 128;
/// From the period's start to the beacon's.
constexpr double beacon_delay_s = 1.5e-3;
/// No downlink may follow the period's start so soon, and none of class B may come so near before
/// it.
constexpr double beacon_reserved_s = 2.12;
constexpr double beacon_guard_s = 3;

Bytes beacon_payload(const BeaconFormat& format, std::int64_t gps_s, const Location& location);

/// That of the period which starts at this second.
DownlinkRequest beacon_request(const BeaconFormat& format, std::int64_t gps_s,
                               const Location& location);

} // namespace gr::chirphop::gateway
