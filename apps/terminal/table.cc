// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/table.h"

#include <fmt/core.h>

namespace gr::chirphop::app {

void Table::print(const Row& row)
{
    Words names;
    Words cells;
    for (const auto& [name, cell] : row) {
        names.push_back(name);
        cells.push_back(cell);
    }
    if (widths_.empty()) {
        for (const auto& [name, cell] : row)
            widths_.push_back(std::max(name.size(), cell.size()));
        print(names);
    }
    print(cells);
}

void Table::print(const Words& cells) const
{
    std::string line;
    for (std::size_t column = 0; column < cells.size(); ++column) {
        line += column == 0 ? "" : as_csv_ ? "," : "  ";
        const std::string& cell = cells[column];
        line += as_csv_ ? cell.substr(0, cell.find_last_not_of(' ') + 1)
                        : fmt::format("{:>{}}", cell, widths_[column]);
    }
    print_line(line);
}

} // namespace gr::chirphop::app
