// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Frames as CSV (RFC 4180), for a spreadsheet.

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

/// With a byte-order mark, without which Excel does not take the file for UTF-8.
std::string csv_heading();

/// One line with its end. A key that the frame lacks gives an empty cell.
std::string csv_row(const Record& frame);

} // namespace gr::chirphop
