// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/basics_station.h>
#include <gnuradio/chirphop/gateway/station.h>

#include "options/options.h"

namespace gr::chirphop::app {

void add_forwarding_options(Options& options);

/// The network servers that the options name.
class Forwarding
{
public:
    /// A Basics Station server is connected to at once. `options` must outlive it.
    explicit Forwarding(Options& options);

    /// Whether the channels are to come from a server, and have not yet.
    bool lacks_plan() const;

    /// If the channels are a server's and it has sent new ones, this makes them the options' plan.
    bool follow_server();

    /// Goes back to the server's channels before the last ones. Returns false if there were none.
    bool restore_plan();

    /// With the servers and the limits on downlinks, and nothing else yet.
    gateway::StationConfig station_config();

private:
    Options& options_;
    bool has_own_channels_;
    std::optional<std::string> earlier_plan_;
    std::optional<gateway::BasicsStation> basics_station_;
};

} // namespace gr::chirphop::app
