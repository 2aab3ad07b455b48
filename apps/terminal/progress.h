// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace gr::chirphop::app {

/// A line on standard error that rewrites itself. It shows only on a terminal.
class Progress
{
public:
    Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { clear(); }

    /// With a bar if the `share` that is done is known. Redraws ten times a second at most.
    void show(std::optional<double> share, const std::string& text);

    /// Call it before printing anything else.
    void clear();

    bool is_visible() const { return on_terminal_; }

private:
    bool on_terminal_;
    bool is_shown_ = false;
    std::chrono::steady_clock::time_point last_drawn_;
};

} // namespace gr::chirphop::app
