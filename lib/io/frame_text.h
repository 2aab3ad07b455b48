#pragma once

#include <gnuradio/chirphop/frame.h>

namespace gr::chirphop::io {

/// The frame record as one line of JSON, without the line's end.
std::string json_line(const Frame& frame);

/// A table for people. No payload can put a control code in it.
std::string table_heading();
std::string table_row(const Frame& frame);

} // namespace gr::chirphop::io
