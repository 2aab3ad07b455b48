// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/curves.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

std::string cell_of(const Record& point, const std::string& key)
{
    if (!point.has(key))
        return "";
    const double value = point.number(key);
    const std::string stem = key.substr(0, key.find('_'));
    const Words rates{"ser", "raw", "ber", "per", "missed"};
    return std::count(rates.begin(), rates.end(), stem) > 0 ? fmt::format("{:.2e}", value)
                                                            : fmt::format("{:.5g}", value);
}

} // namespace

std::vector<Table::Row> rows_of(const std::vector<sim::Curve>& curves, bool is_whole)
{
    const Words brief{"snr_db", "frames", "ser",     "raw_ber",  "ber",   "per",
                      "missed", "false",  "offered", "received", "kbit_s"};
    Words keys;
    for (const sim::Curve& curve : curves)
        for (const Record& point : curve.points)
            for (const auto& [key, value] : point)
                if (std::count(keys.begin(), keys.end(), key) == 0 &&
                    (is_whole || std::count(brief.begin(), brief.end(), key) > 0))
                    keys.push_back(key);
    std::vector<Table::Row> rows;
    for (const sim::Curve& curve : curves)
        for (const Record& point : curve.points) {
            Table::Row& row = rows.emplace_back(curve.cells);
            for (const std::string& key : keys)
                row.emplace_back(key, cell_of(point, key));
        }
    return rows;
}

nlohmann::json picture_of(const sim::Figure& figure)
{
    const sim::Axes& axes = figure.axes;
    nlohmann::json curves = nlohmann::json::object();
    for (const sim::Curve& curve : figure.curves) {
        nlohmann::json line{{"order", curves.size()},
                            {"dashed", curve.style == sim::Curve::Style::dashed},
                            {"stated", curve.style == sim::Curve::Style::stated},
                            {"x", nlohmann::json::array()},
                            {"y", nlohmann::json::array()}};
        for (const Record& point : curve.points) {
            if (!point.has(axes.y_key))
                continue;
            line["x"].push_back(point.number(axes.x_key));
            line["y"].push_back(point.number(axes.y_key));
            if (point.has(axes.y_key + "_low"))
                line["interval"].push_back(
                    {point.number(axes.y_key + "_low"), point.number(axes.y_key + "_high")});
        }
        curves[curve.label] = line;
    }
    return {{"kind", "curves"},  {"title", figure.title}, {"x", axes.x_label},
            {"y", axes.y_label}, {"log", axes.is_log},    {"curves", curves}};
}

} // namespace gr::chirphop::app
