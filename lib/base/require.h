// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>
#include <string>

namespace gr::chirphop {

/// Refuses a caller's input. The message names the cause and the fix.
template <typename... Args>
void require(bool condition, fmt::format_string<Args...> message, Args&&... args)
{
    if (!condition)
        throw std::invalid_argument(fmt::format(message, std::forward<Args>(args)...));
}

/// A frequency as people write it: "868.1 MHz".
inline std::string hertz(double hz)
{
    if (std::abs(hz) >= 1e6)
        return fmt::format("{:.9g} MHz", hz / 1e6);
    return std::abs(hz) >= 1e3 ? fmt::format("{:.7g} kHz", hz / 1e3) : fmt::format("{:g} Hz", hz);
}

} // namespace gr::chirphop
