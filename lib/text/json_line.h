// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

/// A record as one line of JSON, without the line's end.
std::string json_line(const Record& frame);

} // namespace gr::chirphop
