// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// What the page asks of the history, as JSON. The work for each is bounded, however much it holds.

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace gr::chirphop::history {

class Database;

struct Search {
    std::vector<std::string> words; ///< that must all be there
    std::string within{};           ///< a node for frames, or a channel for messages; empty for all
    std::int64_t after = 0;
    std::int64_t before = std::numeric_limits<std::int64_t>::max();
    std::int64_t limit = 200;
};

// These give the `rows`, the newest first. `next` is the `before` with which to go on, or 0 at the
// end.
std::string frames_view(Database& database, const Search& search);
std::string messages_view(Database& database, const Search& search);

std::string channels_view(Database& database);
/// The latest first.
std::string nodes_view(Database& database, const Search& search);
/// A node's record, and its readings in the range of this name.
std::string node_view(Database& database, const std::string& node, const std::string& range);
/// The nodes that have a position, and the links.
std::string map_view(Database& database);

} // namespace gr::chirphop::history
