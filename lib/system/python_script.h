// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>
#include <vector>

namespace gr::chirphop {

/// The interpreter that the build has chosen.
const char* python_program();

/// Runs the text of a Python script on `input`, and returns what it has printed. Throws
/// std::runtime_error with the last line of its errors if it fails.
std::string run_python(const std::string& script, std::vector<std::string> arguments,
                       const std::string& input);

} // namespace gr::chirphop
