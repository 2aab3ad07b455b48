// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The gateway's figures, for the page and for Prometheus.

#include <gnuradio/chirphop/gateway/status.h>

namespace gr::chirphop::web {

/// `modems` are the names, in the order of the status.
Record health_of(const gateway::StationStatus& status, const std::vector<std::string>& modems);

/// The same record and the channels', in Prometheus's text format. No label comes from the air.
std::string metrics_of(const Record& health, const std::vector<Record>& channels);

} // namespace gr::chirphop::web
