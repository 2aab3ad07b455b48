// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/air.h>
#include <gnuradio/chirphop/settings.h>

namespace gr::chirphop {

/// The group `doppler`. What is not given stays as it is.
void read_doppler_settings(AirConfig& air, const Settings& settings);

} // namespace gr::chirphop
