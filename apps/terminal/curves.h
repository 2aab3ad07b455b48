// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Several curves in one table, and in one picture.

#include "experiments/curves.h"
#include "terminal/table.h"

#include <nlohmann/json_fwd.hpp>

namespace gr::chirphop::app {

/// All the curves' points, each led by its curve's own cells. Every row has all the columns. Unless
/// it `is_whole`, the intervals and the theory are left out.
std::vector<Table::Row> rows_of(const std::vector<sim::Curve>& curves, bool is_whole);

nlohmann::json picture_of(const sim::Figure& figure);

} // namespace gr::chirphop::app
