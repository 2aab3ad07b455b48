// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/counters.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::chirphop {

/// What decode's summary and the gateway's status line add to their counts, if anything.
std::vector<std::string> remarks_on(const Counters& counters, std::optional<double> suggested_ppm);

} // namespace gr::chirphop
