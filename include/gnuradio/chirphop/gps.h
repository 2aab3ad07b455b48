// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/timestamp.h>

#include <optional>
#include <string>

namespace gr::chirphop {

/// A place on the Earth. North and east are positive.
struct Location {
    double latitude_deg = 0;
    double longitude_deg = 0;
    double height_m = 0; ///< above sea level
};

/// From LAT,LON or LAT,LON,HEIGHT. Throws std::invalid_argument.
CHIRPHOP_API Location parse_location(const std::string& text);

/// GPS time started on 6 January 1980, and UTC has had 18 leap seconds since.
constexpr std::int64_t unix_minus_gps_s = 315964800 - 18;

/// Ties a radio's clock to GPS time, at a recent pulse per second (PPS).
struct GpsReference {
    Timestamp pulse; ///< on the radio's clock
    std::int64_t gps_s = 0;
    double rate = 1; ///< the radio's seconds in one of GPS
    std::optional<Location> location{};

    Timestamp gps_time_at(const Timestamp& radio_time) const
    {
        return {gps_s, (radio_time - pulse) / rate};
    }
    Timestamp radio_time_at(const Timestamp& gps_time) const
    {
        return pulse + (gps_time - Timestamp(gps_s, 0)) * rate;
    }
};

} // namespace gr::chirphop
