// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop {

/// The table on standard output, with the time of day.
Output live_table_output();

/// CSV on standard output. It has its heading even if no frame comes.
Output csv_output(WriteMode mode);

/// Each good frame's payload as a KISS data frame, after a frame with its time if that is known.
Output kiss_output(const std::string& path, WriteMode mode);

} // namespace gr::chirphop
