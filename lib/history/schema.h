// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "history/database.h"

#include <array>

namespace gr::chirphop::history {

/// A node's readings are averaged in steps, and only so many steps are kept.
struct Range {
    const char* name;
    int step_s;
    int steps;
};

constexpr std::array ranges{Range{"hour", 5, 720}, Range{"week", 900, 672},
                            Range{"year", 43200, 732}};

/// Makes the tables in an empty database. Throws std::invalid_argument for any other that is no
/// history of this version, and leaves that as it is.
void prepare_schema(Database& database, const std::string& path);

} // namespace gr::chirphop::history
