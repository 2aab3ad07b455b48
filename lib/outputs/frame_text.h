// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include "text/json_line.h"

namespace gr::chirphop {

enum class TableTime { of_stream, of_day };

/// The payload with a dot for all that is not printable, if at least four fifths of it are text.
std::string text_in(const Bytes& payload);

/// A table for people, which fits a terminal. No payload can put a control code in it.
std::string table_heading(TableTime time = TableTime::of_stream);
/// A frame's row, and under it the payload. The last line has no line end.
std::string table_row(const Record& frame, TableTime time = TableTime::of_stream);
/// Further lines to add to a row. The text must be safe on a terminal.
std::string table_remark(const std::string& text);

} // namespace gr::chirphop
