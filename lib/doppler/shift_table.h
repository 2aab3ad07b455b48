// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>
#include <vector>

namespace gr::chirphop {

struct ShiftPoint {
    double unix_time_s;
    double shift_hz;
};

/// At least one point, in the order of time.
using ShiftTable = std::vector<ShiftPoint>;

/// From lines of a Unix time and a shift. Throws std::invalid_argument, naming the line.
ShiftTable parse_shift_table(const std::string& text);

/// On the straight lines between the points. Beyond the ends it stays as it is for a few seconds,
/// and is then 0.
double shift_in(const ShiftTable& table, double unix_time_s);

} // namespace gr::chirphop
