// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/radio.h>

namespace gr::chirphop::gateway {

/// Each of these reads its own settings: those of a radio's receiver, or of its transmitter.
void read_receiver(RadioConfig& radio, const Settings& settings);
void read_transmitter(RadioConfig& radio, const Settings& settings);

/// Reads the device, its rate and its reference, which both need.
RadioConfig radio_from(const Settings& settings);

/// The items of lists such as "LNA=24,VGA=20". One without a name has an empty one.
std::vector<std::pair<std::string, std::string>> named_values(const Settings& settings,
                                                              const std::string& keyword);

} // namespace gr::chirphop::gateway
