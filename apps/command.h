// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>
#include <vector>

namespace gr::chirphop::app {

using Words = std::vector<std::string>;

// The subcommands. Each throws std::invalid_argument for bad usage or input.
void run_decode(const Words& words);
void run_encode(const Words& words);
void run_scan(const Words& words);
void run_inspect(const Words& words);
void run_gateway(const Words& words);
void run_combine(const Words& words);
void run_simulate(const Words& words);
void run_reproduce(const Words& words);
void run_plan(const Words& words);
void run_demo(const Words& words);

Words subcommand_names();

/// One line on standard error. Control codes in it are not passed on.
void say(const std::string& message);

/// One line on standard output, at once. Throws if it cannot be written.
void print_line(const std::string& line);

} // namespace gr::chirphop::app
