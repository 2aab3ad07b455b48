// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <string>
#include <vector>

namespace gr::chirphop {

/// One `key = value` line of a plan or a configuration file.
struct KeyValue {
    std::string section; ///< of the last `[section]` line, in lower case
    std::string key;     ///< in lower case, with `-` for `_` and without leading dashes
    std::string value;   ///< without quotes around it; empty if the line has only a key
    int line;
    std::string comment; ///< with its `#`, if it stands in place of the value
};

/// `#` starts a comment, at the start of a line or after a space. Lines may end in LF, CRLF or CR.
/// Throws std::invalid_argument, naming the line.
std::vector<KeyValue> parse_key_values(const std::string& text);

/// A value, split at spaces, commas and semicolons.
std::vector<std::string> words_of(const std::string& value);

/// Whether a line with an unknown key may be a password or a token by itself, which no message may
/// show. It is not if it has a value after a key of plain letters.
bool may_be_secret(const std::string& key, const std::string& value);

} // namespace gr::chirphop
