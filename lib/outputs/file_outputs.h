// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop {

/// The table on standard output, with the time of day.
Output live_table_output();

} // namespace gr::chirphop
