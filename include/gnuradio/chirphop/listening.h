// SPDX-License-Identifier: GPL-3.0-or-later

// What to listen to, from a user's settings.

#pragma once

#include <gnuradio/chirphop/modem.h>

namespace gr::chirphop {

/// The settings that all modems share, and their declarations.
CHIRPHOP_API AirConfig air_from(const Settings& settings);
CHIRPHOP_API const SettingGroup& air_settings();

/// One modem alone, at `rate_hz` and `center_hz`, on each of the channels `freq_hz`.
CHIRPHOP_API Listening listening_from(const Modem& modem, const Settings& settings);

/// The modems and channels that the options `modem`, `plan` and `freq` ask for, each modem with its
/// own options. With neither a plan nor `freq`, their one channel is at `center_hz`.
CHIRPHOP_API Listening listening_from(const TextSettings& settings, double rate_hz,
                                      double center_hz, int antennas = 1);

} // namespace gr::chirphop
