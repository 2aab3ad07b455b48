// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>
#include <vector>

namespace gr::chirphop {

// Parts of an option's value. A mistake throws std::invalid_argument, naming the option,
// which is given as the user spells it.

double to_number(const std::string& option, const std::string& text);
int to_integer(const std::string& option, const std::string& text);
double to_hertz(const std::string& option, const std::string& text);

/// For a byte that is usually written in hex: says how it was read if it was not. Otherwise empty.
std::string decimal_warning(const std::string& text, int value);

/// Spaces are left out.
std::vector<std::string> split(const std::string& text, char separator);

} // namespace gr::chirphop
