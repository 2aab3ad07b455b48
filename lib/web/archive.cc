// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/archive.h"

#include "history/database.h"
#include "history/views.h"

#include <iterator>
#include <sstream>

namespace gr::chirphop::web {
namespace {

constexpr double memory_megabytes = 16;
constexpr std::int64_t usual_nodes = 1000;

history::Search search_in(const Query& query, const char* within,
                          std::int64_t usual_limit = history::Search{}.limit)
{
    std::istringstream words(query.text("words"));
    return {{std::istream_iterator<std::string>(words), {}},
            query.text(within),
            query.number("after", 0),
            query.number("before", history::Search{}.before),
            query.number("limit", usual_limit)};
}

} // namespace

Archive::Archive(const std::optional<std::string>& path)
    : is_in_memory_(!path),
      history_(path.value_or(""), path ? history::Limits{} : history::Limits{{}, memory_megabytes})
{
}

void Archive::add(const Record& frame)
{
    if (is_in_memory_)
        history_.add(frame);
}

std::optional<std::string> Archive::answer(const Query& query)
{
    const std::string& path = query.path();
    if (path == "/api/nodes")
        return history::nodes_view(history_.database(), search_in(query, "", usual_nodes));
    if (path == "/api/history/frames")
        return history::frames_view(history_.database(), search_in(query, "node"));
    if (path == "/api/history/messages")
        return history::messages_view(history_.database(), search_in(query, "channel"));
    if (path == "/api/history/channels")
        return history::channels_view(history_.database());
    if (path == "/api/history/node")
        return history::node_view(history_.database(), query.text("node"), query.text("range"));
    if (path == "/api/history/map")
        return history::map_view(history_.database());
    return std::nullopt;
}

std::int64_t Archive::node_count()
{
    try {
        return history_.database().value("SELECT count(*) FROM nodes");
    } catch (const std::exception&) {
        return 0;
    }
}

} // namespace gr::chirphop::web
