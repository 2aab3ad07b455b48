// SPDX-License-Identifier: GPL-3.0-or-later

#include "terminal/progress.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <unistd.h>

namespace gr::chirphop::app {
namespace {

constexpr auto erase_line = "\r\x1b[K";
constexpr int bar_width = 30;

} // namespace

Progress::Progress() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

void Progress::show(std::optional<double> share, const std::string& text)
{
    const auto now = std::chrono::steady_clock::now();
    if (!on_terminal_ || now - last_drawn_ < std::chrono::milliseconds(100))
        return;
    std::string line = erase_line;
    if (share) {
        const double done = std::clamp(*share, 0.0, 1.0);
        line += fmt::format("[{:<{}}] {:3.0f} %  ",
                            std::string(static_cast<int>(done * bar_width), '#'), bar_width,
                            100 * done);
    }
    std::fputs((line + text).c_str(), stderr);
    last_drawn_ = now;
    is_shown_ = true;
}

void Progress::clear()
{
    if (is_shown_)
        std::fputs(erase_line, stderr);
    is_shown_ = false;
}

} // namespace gr::chirphop::app
