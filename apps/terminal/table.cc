// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace gr::chirphop::app {
namespace {

/// Removes the first line from a cell, and returns it.
std::string take_line(std::string& cell)
{
    std::string line = cell.substr(0, cell.find('\n'));
    cell.erase(0, line.size() + 1);
    return line;
}

std::string trimmed(const std::string& text)
{
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

/// No cell has a quotation mark.
std::string csv_cell(const std::string& text)
{
    return text.find(',') == std::string::npos ? text : '"' + text + '"';
}

} // namespace

void Table::print(const Row& row)
{
    Words names;
    Words cells;
    for (const auto& [name, cell] : row) {
        names.push_back(name);
        cells.push_back(cell);
    }
    if (!std::exchange(has_heading_, true)) {
        widen_for(row);
        print(names);
    }
    print(cells);
}

void Table::print_all(const std::vector<Row>& rows)
{
    for (const Row& row : rows)
        widen_for(row);
    for (const Row& row : rows)
        print(row);
}

void Table::widen_for(const Row& row)
{
    widths_.resize(row.size());
    for (std::size_t column = 0; column < row.size(); ++column) {
        auto [name, cell] = row[column];
        widths_[column] = std::max(widths_[column], name.size());
        while (!cell.empty())
            widths_[column] = std::max(widths_[column], take_line(cell).size());
    }
}

void Table::print(Words cells) const
{
    while (!std::all_of(cells.begin(), cells.end(), [](auto& cell) { return cell.empty(); })) {
        std::string line;
        for (std::size_t column = 0; column < cells.size(); ++column) {
            line += column == 0 ? "" : as_csv_ ? "," : "  ";
            const std::string cell = take_line(cells[column]);
            // A later row may have more cells than the first.
            const std::size_t width = column < widths_.size() ? widths_[column] : 0;
            line += as_csv_ ? csv_cell(trimmed(cell)) : fmt::format("{:>{}}", cell, width);
        }
        write_(trimmed(line));
    }
}

} // namespace gr::chirphop::app
