// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/history.h"

#include <gnuradio/chirphop/protocol_reader.h>

#include "history/schema.h"
#include "history/tables.h"
#include "text/text.h"

#include <sys/stat.h>

namespace gr::chirphop::history {
namespace {

/// Pruning goes in steps of this many frames, so that it never holds the file for long.
constexpr int prune_step = 200;
constexpr double day_s = 86400;

/// The number of a frame, or null. Frames go in the order in which they came, so an old recording
/// that was added later does not take younger frames with it.
Json last_to_forget(Database& database)
{
    const Json limits = database.rows("SELECT * FROM limits").at(0);
    const double used_megabytes =
        database.value("SELECT (page_count - freelist_count) * page_size / 1e6 FROM "
                       "pragma_page_count, pragma_freelist_count, pragma_page_size");
    const double oldest_s = unix_time_now() - day_s * limits.at("days").get<double>();
    Json last;
    for (const Json& frame : database.rows(
             "SELECT number, unix_time_s FROM frames ORDER BY number LIMIT ?", {prune_step})) {
        if (used_megabytes <= limits.at("megabytes") && frame.at("unix_time_s") >= oldest_s)
            break;
        last = frame.at("number");
    }
    return last;
}

} // namespace

History::History(std::string path, const Limits& limits) : path_(std::move(path)), limits_(limits)
{
    try {
        database();
    } catch (const std::runtime_error&) {
        // A full disk is no reason not to start. The next call tries again, and tells of it.
    }
}

History::~History() = default;

Database& History::database()
{
    if (!database_) {
        auto opened = std::make_unique<Database>(path_);
        prepare_schema(*opened, path_);
        for (const char* suffix : {"", "-wal", "-shm"})
            if (!path_.empty())
                chmod((path_ + suffix).c_str(), S_IRUSR | S_IWUSR);
        if (limits_.days)
            opened->rows("UPDATE limits SET days = ?", {*limits_.days});
        if (limits_.megabytes)
            opened->rows("UPDATE limits SET megabytes = ?", {*limits_.megabytes});
        database_ = std::move(opened);
    }
    return *database_;
}

void History::add(Record frame)
{
    if (!frame.has("unix_time_s"))
        frame.set("unix_time_s", unix_time_now());
    if (added_ >= prune_step / 4)
        prune();
    database().transact([&] { enter_frame(database(), frame); });
    ++added_;
}

void History::prune()
{
    Database& tables = database();
    const Json last = last_to_forget(tables);
    const Json quietest =
        tables.value("SELECT frame FROM nodes ORDER BY frame DESC LIMIT 1 OFFSET ?", {max_nodes});
    if (!last.is_null() || !quietest.is_null())
        tables.transact([&] {
            for (const char* sql :
                 {"DELETE FROM frames WHERE number <= ?", "DELETE FROM messages WHERE number <= ?",
                  "DELETE FROM links WHERE frame <= ?", "DELETE FROM nodes WHERE frame <= ?"})
                tables.rows(sql, {last});
            tables.rows("DELETE FROM nodes WHERE frame <= ?", {quietest});
            tables.run_script("PRAGMA incremental_vacuum");
        });
    added_ = 0;
}

std::vector<Record> History::recall(const std::vector<Protocol>& protocols)
{
    std::vector<Record> frames;
    for (const Json& row : database().rows("SELECT record FROM primers ORDER BY frame")) {
        const Json stored = Json::parse(row.at("record").get<std::string>());
        Record frame{{"modem", stored.at("modem").get<std::string>()},
                     {"payload", parse_hex(stored.at("payload").get<std::string>())},
                     {"snr_db", stored.at("snr_db").get<double>()},
                     {"unix_time_s", stored.at("unix_time_s").get<double>()},
                     {"sync_word", stored.value("sync_word", std::int64_t{0})}};
        if (std::optional<Record> content = read_content(frame, protocols)) {
            frame.set_nested("content", {std::move(*content)});
            frames.push_back(std::move(frame));
        }
    }
    return frames;
}

} // namespace gr::chirphop::history
