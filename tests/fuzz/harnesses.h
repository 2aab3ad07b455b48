// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <functional>
#include <map>
#include <string>

namespace gr::chirphop::test {

/// Each takes any bytes. It may refuse them with std::invalid_argument, and nothing else may
/// happen. Each has a folder of inputs in seeds/, with those that once failed.
using Harness = std::function<void(const std::string&)>;
const std::map<std::string, Harness>& harnesses();

/// Text up to the first line `--` gives a block and a PDU's metadata; the rest is repeated to make
/// its vector.
void post_to_block(const std::string& input);

/// Lines of `keyword=value` give a block and a command for it, which a payload then follows.
void command_block(const std::string& input);

/// No payload may be refused: a wrong one is read as malformed.
void read_payload(const std::string& protocol, const std::string& input);

/// As a time, a table of shifts, orbital elements, and a tracking program's commands.
void read_doppler(const std::string& input);

} // namespace gr::chirphop::test
