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

/// Whether the setting `plan` is `auto`, which asks for a search of the whole input.
CHIRPHOP_API bool is_search(const Settings& settings);

/// That search, by the modems of these names, or by all that can search if there are none.
CHIRPHOP_API Listening search_from(const std::vector<std::string>& modem_names,
                                   const Settings& settings, double rate_hz, double center_hz,
                                   int antennas = 1);

/// What the modems of a Listening search for, in a line for the user. Empty if none does.
CHIRPHOP_API std::string search_scope(const Listening& listening);

/// The modems and channels that the options `modem`, `plan` and `freq` ask for, each modem with its
/// own options. With neither a plan nor `freq`, their one channel is at `center_hz`.
CHIRPHOP_API Listening listening_from(const TextSettings& settings, double rate_hz,
                                      double center_hz, int antennas = 1);

} // namespace gr::chirphop
