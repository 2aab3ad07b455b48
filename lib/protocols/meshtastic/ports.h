// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::protocols::meshtastic {

constexpr int text_port = 1;

/// Adds the `type` of a port's payload, its `data` and what it says. Throws Malformed.
void describe_payload(int port, const Bytes& payload, Record& content);

} // namespace gr::chirphop::protocols::meshtastic
