// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/views.h"

#include "history/schema.h"

#include <fmt/format.h>

namespace gr::chirphop::history {
namespace {

/// One request looks through no more rows than this.
constexpr int max_searched = 10000;
constexpr std::int64_t max_rows = 1000;
constexpr std::size_t max_words = 8;
constexpr int max_channels = 200;

/// A condition that each word is in one of two columns. It adds the words to the parameters.
std::string holding(const Search& search, const char* first, const char* second,
                    std::vector<Json>& parameters)
{
    std::string condition = "1";
    for (std::size_t index = 0; index < std::min(search.words.size(), max_words); ++index) {
        std::string pattern = "%";
        for (const char letter : search.words[index])
            pattern += letter == '%' || letter == '_' || letter == '^' ? std::string{'^', letter}
                                                                       : std::string{letter};
        parameters.emplace_back(pattern + "%");
        condition += fmt::format(" AND ({0} LIKE ?{2} ESCAPE '^' OR {1} LIKE ?{2} ESCAPE '^')",
                                 first, second, parameters.size());
    }
    return condition;
}

struct Listing {
    const char* table;
    const char* scope; ///< the column that Search::within names
    const char* searched;
    const char* columns;
    const char* nested; ///< the one of them that is JSON
};

std::string listed(Database& database, const Listing& listing, const Search& search)
{
    const std::string range =
        fmt::format("own.number > ?2 AND own.number < ?3 AND {}",
                    search.within.empty() ? "?1 = ''" : fmt::format("own.{} = ?1", listing.scope));
    const Json edge = database.value(
        fmt::format("SELECT number FROM {} own WHERE {} ORDER BY number DESC LIMIT 1 OFFSET {}",
                    listing.table, range, search.words.empty() ? max_rows : max_searched),
        {search.within, search.after, search.before});
    const std::int64_t newest =
        database.value(fmt::format("SELECT ifnull(max(number), 0) FROM {}", listing.table));
    const std::int64_t limit = std::clamp<std::int64_t>(search.limit, 1, max_rows);
    std::vector<Json> parameters{search.within, edge.is_null() ? Json(search.after) : edge,
                                 search.before, limit};
    const std::string words = holding(search, listing.searched, "name", parameters);
    std::vector<Json> rows =
        database.rows(fmt::format("SELECT number, node, name, {} FROM {} own LEFT JOIN nodes USING "
                                  "(node) WHERE {} AND {} ORDER BY number DESC LIMIT ?4",
                                  listing.columns, listing.table, range, words),
                      parameters);
    for (Json& row : rows)
        row[listing.nested] = Json::parse(row[listing.nested].get<std::string>());
    std::int64_t next = edge.is_null() ? 0 : edge.get<std::int64_t>() + 1;
    if (static_cast<std::int64_t>(rows.size()) == limit)
        next = rows.back().at("number");
    return Json{{"rows", rows}, {"next", next}, {"newest", newest}}.dump();
}

/// A list of each row's first column, which is JSON.
std::string list_of(const std::vector<Json>& rows)
{
    std::vector<std::string> items;
    items.reserve(rows.size());
    for (const Json& row : rows)
        items.push_back(row.front());
    return fmt::format("[{}]", fmt::join(items, ","));
}

} // namespace

std::string frames_view(Database& database, const Search& search)
{
    return listed(database, {"frames", "node", "summary", "own.record", "record"}, search);
}

std::string messages_view(Database& database, const Search& search)
{
    return listed(database,
                  {"messages", "channel", "text || ' ' || node",
                   "unix_time_s, channel, addressee, text, copies, (SELECT name FROM nodes other "
                   "WHERE other.node = addressee) addressee_name",
                   "copies"},
                  search);
}

/// It steps from name to name in the index, where DISTINCT would read all of that.
std::string channels_view(Database& database)
{
    return fmt::format(
        R"({{"channels":{}}})",
        list_of(
            database.rows("WITH RECURSIVE found (name) AS (SELECT min(channel) FROM messages UNION "
                          "ALL SELECT (SELECT min(channel) FROM messages WHERE channel > name) "
                          "FROM found WHERE name IS NOT NULL LIMIT ?) SELECT json_quote(name) FROM "
                          "found WHERE name IS NOT NULL",
                          {max_channels})));
}

std::string nodes_view(Database& database, const Search& search)
{
    std::vector<Json> parameters{std::clamp<std::int64_t>(search.limit, 0, max_rows)};
    const std::string words = holding(search, "node", "name", parameters);
    return fmt::format(R"({{"nodes":{}}})",
                       list_of(database.rows("SELECT record FROM nodes WHERE " + words +
                                                 " ORDER BY frame DESC LIMIT ?1",
                                             parameters)));
}

std::string node_view(Database& database, const std::string& node, const std::string& range)
{
    int step_s = ranges.front().step_s;
    for (const Range& each : ranges)
        if (range == each.name)
            step_s = each.step_s;
    Json readings = Json::object();
    for (const Json& row :
         database.rows("SELECT name, json_group_array(json_array(unix_time_s, round(sum / count, "
                       "3))) points FROM readings WHERE node = ? AND step_s = ? GROUP BY name",
                       {node, step_s}))
        readings[row.at("name").get<std::string>()] =
            Json::parse(row.at("points").get<std::string>());
    const Json record = database.value("SELECT record FROM nodes WHERE node = ?", {node});
    return fmt::format(R"({{"node":{},"readings":{}}})",
                       record.is_null() ? "null" : record.get<std::string>(), readings.dump());
}

std::string map_view(Database& database)
{
    return fmt::format(
        R"({{"nodes":{},"links":{}}})",
        list_of(database.rows(
            R"(SELECT record FROM nodes WHERE instr(record, '"latitude":') ORDER BY frame DESC LIMIT ?)",
            {max_rows})),
        Json(database.rows(
                 "SELECT heard, hearer, links.snr_db, sender.name heard_name, listener.name "
                 "hearer_name FROM links LEFT JOIN nodes sender ON sender.node = heard "
                 "LEFT JOIN nodes listener ON listener.node = hearer ORDER BY links.frame DESC "
                 "LIMIT ?",
                 {max_rows}))
            .dump());
}

} // namespace gr::chirphop::history
