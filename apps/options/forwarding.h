// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/radio.h"
#include "options/options.h"
#include "outputs/outlet.h"
#include "servers/forwarder.h"

#include <atomic>

namespace gr::chirphop::app {

void add_forwarding_options(Options& options);

/// Nothing without `--server`.
std::optional<ForwarderConfig> forwarder_config_from(const Options& options);

/// A packet forwarder whose downlinks leave through a radio.
class Forwarding
{
public:
    /// `radio` may be null.
    Forwarding(const ForwarderConfig& config, const Options& options,
               const std::vector<gateway::Span>& spans, const gateway::Radio* radio);

    Forwarder& forwarder() { return forwarder_; }

    /// To follow the status line.
    std::string status() const;

private:
    Forwarder::Radio calls_for(const gateway::Radio* radio, double delay_s);

    std::atomic<std::int64_t> failed_ = 0;
    Outlet sender_; ///< making a downlink's samples must not hold up the uplinks
    Forwarder forwarder_;
};

} // namespace gr::chirphop::app
