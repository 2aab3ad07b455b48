// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>

namespace gr::chirphop::app {

/// Throws std::invalid_argument unless a picture of this name can be drawn. Call it before the
/// work.
void check_plot_path(const std::string& path);

/// Has matplotlib draw a figure, as python/chirphop/plot.py describes it.
void draw(const nlohmann::json& figure, const std::string& path);

} // namespace gr::chirphop::app
