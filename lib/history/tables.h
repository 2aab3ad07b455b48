// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What a frame adds to each of the history's tables.

#include <gnuradio/chirphop/record.h>

#include "history/database.h"

namespace gr::chirphop::history {

/// The frame record with its `mode`, and with its content as a readable `line`.
Record shown(Record frame);

/// The frame must have `unix_time_s`. Call it within a transaction.
void enter_frame(Database& database, const Record& frame);

} // namespace gr::chirphop::history
