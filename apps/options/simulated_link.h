// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// From `simulate`'s options to the link that it measures.

#include "lr_fhss/simulation.h"
#include "options/options.h"

namespace gr::chirphop::app {

void add_link_options(Options& options);

sim::Link link_from(const Options& options);
sim::LrFhssLinkConfig lr_fhss_link_from(const Options& options);

} // namespace gr::chirphop::app
