// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "command.h"

#include <functional>

namespace gr::chirphop::app {

/// Prints rows as they come: in aligned columns, or as CSV.
class Table
{
public:
    /// A cell is a column's name and its text. The first row sets the columns. A cell may have
    /// several lines.
    using Row = std::vector<std::pair<std::string, std::string>>;

    using Write = std::function<void(const std::string& line)>;

    explicit Table(bool as_csv, Write write = print_line)
        : as_csv_(as_csv), write_(std::move(write))
    {
    }

    void print(const Row& row);
    /// In columns that suit every row.
    void print_all(const std::vector<Row>& rows);

private:
    void widen_for(const Row& row);
    void print(Words cells) const;

    bool as_csv_;
    Write write_;
    bool has_heading_ = false;
    std::vector<std::size_t> widths_;
};

} // namespace gr::chirphop::app
