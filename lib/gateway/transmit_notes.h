// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/gateway.h>

namespace gr::chirphop::gateway {

/// What a user should know at the start: where the gateway may send, and which of the band's rules
/// it cannot keep.
std::vector<std::string> transmit_notes(const GatewayConfig& config, const DownlinkPolicy& policy);

} // namespace gr::chirphop::gateway
