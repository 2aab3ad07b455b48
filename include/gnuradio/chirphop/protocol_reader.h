// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/protocol.h>
#include <gnuradio/chirphop/settings.h>

namespace gr::chirphop {

/// Reads payloads as the protocol of this name, which is one of protocol_names(). `auto` tells them
/// apart, and `none` reads nothing. `keys` is the text of a keys file.
///
/// The result remembers counters and joins, and its copies share them. A record needs only the key
/// `payload`. Throws std::invalid_argument, with a message that holds no key.
CHIRPHOP_API Protocol protocol_named(const std::string& name, const std::string& keys = "");

/// The same for the settings `protocol` and `keys`, which names a file. The protocol is by default
/// `usual`, as a plan gives it; or else `auto` if there are keys. The list is empty for `none`.
CHIRPHOP_API std::vector<Protocol> protocols_from(const Settings& settings,
                                                  const std::string& usual = "");

/// What the first of the protocols that reads it says of a frame. Nothing for a bad frame.
CHIRPHOP_API std::optional<Record> read_content(const Record& frame,
                                                const std::vector<Protocol>& protocols);

/// `auto`, each protocol, and `none`.
CHIRPHOP_API std::vector<std::string> protocol_names();

/// A frame's `content` in one line for people, which is safe on a terminal.
CHIRPHOP_API std::string content_line(const Record& content);

} // namespace gr::chirphop
