// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The words of a plan file's values.

#include <string>
#include <vector>

namespace gr::chirphop {

/// A unit that stands apart, as in "868.1 MHz", joins its number.
std::vector<std::string> words_in(const std::string& text);

/// Throws std::invalid_argument unless it is a frequency from `min_hz` up.
double hertz_in(const std::string& word, double min_hz);

} // namespace gr::chirphop
