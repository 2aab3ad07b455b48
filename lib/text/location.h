// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gps.h>

namespace gr::chirphop {

/// From NMEA 0183's sentence GGA. Nothing if that is malformed, or has no fix.
std::optional<Location> location_in_gga(const std::string& sentence);

} // namespace gr::chirphop
