// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/live_receiver.h"
#include "options/forwarding.h"
#include "options/outputs.h"
#include "terminal/status_line.h"

#include <list>

namespace gr::chirphop::app {

/// All of a gateway that comes after its source: samples go in, and frames reach every output.
class Station
{
public:
    Station(const Options& options, const std::optional<ForwarderConfig>& forwarder,
            const gateway::Source& source, const Listening& listening);

    void push(gateway::Chunk chunk);

    /// Throws if a lane has failed.
    void check();

    void finish();
    std::string status();

private:
    void deliver(const Record& frame);

    const gateway::Radio* radio_;
    std::vector<Output> outputs_;
    std::list<Outlet> outlets_;
    std::optional<Forwarding> forwarding_;
    std::mutex mutex_;
    std::int64_t counted_bad_ = 0; ///< bad frames that the forwarder knows of
    std::atomic<std::int64_t> undelivered_ = 0;
    StatusLine status_line_;
    gateway::LiveReceiver receiver_; ///< last, because its threads use the others
};

} // namespace gr::chirphop::app
