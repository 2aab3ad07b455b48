// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>
#include <gnuradio/chirphop/protocol.h>

#include "history/history.h"

namespace gr::chirphop {

/// Throws std::invalid_argument for a file that can be no history.
Output history_output(const std::string& path, const history::Limits& limits);

/// A note for the user if the history would forget a frame of this time at once.
std::optional<std::string> note_on_history_days(const OutputsConfig& config, double unix_time_s);

/// As History::recall(). There are no frames without a history, or while its disk fails.
std::vector<Record> recall_history(const OutputsConfig& config,
                                   const std::vector<Protocol>& protocols);

} // namespace gr::chirphop
