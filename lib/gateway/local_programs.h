// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/gateway.h>

#include "hosts/kiss_modem.h"
#include "hosts/meshtastic/client_interface.h"

namespace gr::chirphop::gateway {

/// A gateway's radio for local programs, and the servers through which they reach it.
class LocalPrograms
{
public:
    /// Reports where it serves. Throws std::invalid_argument.
    explicit LocalPrograms(const GatewayConfig& config);
    ~LocalPrograms() { radio_.transceiver().abandon(true); }

    hosts::LocalRadio& radio() { return radio_; }

    /// They must not outlive this.
    std::vector<Output> outputs();

private:
    hosts::LocalRadio radio_;
    std::optional<hosts::KissModem> kiss_;
    std::optional<hosts::meshtastic::ClientInterface> meshtastic_;
};

/// Nothing unless the configuration asks for them. Throws std::invalid_argument.
std::optional<Output> envelope_output_for(const GatewayConfig& config);

} // namespace gr::chirphop::gateway
