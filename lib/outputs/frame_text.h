// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

/// The frame record as one line of JSON, without the line's end.
std::string json_line(const Record& frame);

/// A table for people. No payload can put a control code in it.
std::string table_heading();
std::string table_row(const Record& frame);

} // namespace gr::chirphop
