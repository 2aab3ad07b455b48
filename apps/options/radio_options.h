// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/radio_link.h"
#include "options/options.h"

namespace gr::chirphop::app {

/// Adds to the current group what sets a transmitter.
void add_transmitter_options(Options& options);

/// Adds to the current group what sets a receiver's filter and driver.
void add_driver_options(Options& options);

/// With the transmitter off.
gateway::RadioRequest radio_request_from(const Options& options);

/// The path of chirphop-radio, in the build folder or where it is installed.
std::string radio_program();

} // namespace gr::chirphop::app
