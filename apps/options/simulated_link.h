#pragma once

// From `simulate`'s options to the link that it measures.

#include "options/options.h"
#include "sim/lr_fhss_link.h"

namespace gr::chirphop::app {

void add_link_options(Options& options);

sim::Link link_from(const Options& options);
sim::LrFhssLinkConfig lr_fhss_link_from(const Options& options);

} // namespace gr::chirphop::app
