// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>

namespace gr::chirphop {

/// A satellite's two-line element set (TLE).
struct Elements {
    std::string name; ///< its catalogue number if the file gives it no name
    std::string first_line;
    std::string second_line;
    double epoch_unix_s = 0;
};

/// The newest set for a name or a catalogue number, which may be empty if the text has only one
/// satellite. Throws std::invalid_argument.
Elements find_elements(const std::string& text, const std::string& satellite);

} // namespace gr::chirphop
