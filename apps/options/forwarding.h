// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/station.h>

#include "options/options.h"

namespace gr::chirphop::app {

void add_forwarding_options(Options& options);

/// A station with the servers and the limits on downlinks that the options give, and nothing else
/// yet.
gateway::StationConfig forwarding_from(const Options& options);

} // namespace gr::chirphop::app
