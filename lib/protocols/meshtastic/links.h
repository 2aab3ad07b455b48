// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"

namespace gr::chirphop::protocols::meshtastic {

/// Who has heard whom, by a list of neighbours or a traceroute.
std::vector<Link> links_in(const Record& content);

} // namespace gr::chirphop::protocols::meshtastic
