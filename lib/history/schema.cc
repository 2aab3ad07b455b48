// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/schema.h"

#include "base/require.h"

namespace gr::chirphop::history {
namespace {

constexpr int application_id = 0x43486F70; // "CHop"
constexpr int schema_version = 1;

/// docs/history.md explains them.
constexpr auto tables = R"(
CREATE TABLE frames (number INTEGER PRIMARY KEY AUTOINCREMENT, unix_time_s REAL, node TEXT, summary TEXT, record TEXT);
CREATE INDEX frames_by_node ON frames (node, number);
CREATE TABLE nodes (node TEXT PRIMARY KEY, name TEXT, frame INTEGER, counter INTEGER, gaps INTEGER, record TEXT);
CREATE INDEX nodes_by_frame ON nodes (frame);
CREATE TABLE messages (number INTEGER PRIMARY KEY, unix_time_s REAL, channel TEXT, node TEXT, addressee TEXT, text TEXT, identity TEXT, copies TEXT);
CREATE INDEX messages_by_channel ON messages (channel, number);
CREATE INDEX messages_by_identity ON messages (node, identity);
CREATE TABLE readings (node TEXT, step_s INTEGER, name TEXT, unix_time_s INTEGER, sum REAL, count INTEGER,
    PRIMARY KEY (node, step_s, name, unix_time_s)) WITHOUT ROWID;
CREATE TABLE links (heard TEXT, hearer TEXT, snr_db REAL, frame INTEGER, PRIMARY KEY (heard, hearer));
CREATE INDEX links_by_frame ON links (frame);
CREATE TABLE primers (node TEXT, kind TEXT, frame INTEGER, record TEXT, PRIMARY KEY (node, kind));
CREATE TABLE limits (days REAL, megabytes REAL);
INSERT INTO limits VALUES (365, 2000);
CREATE TRIGGER forget_node AFTER DELETE ON nodes BEGIN
    DELETE FROM readings WHERE node = old.node;
    DELETE FROM primers WHERE node = old.node;
END;
)";

} // namespace

void prepare_schema(Database& database, const std::string& path)
{
    const auto is_empty = [&] { return database.value("SELECT count(*) FROM sqlite_schema") == 0; };
    if (is_empty()) {
        database.run_script("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL");
        database.transact([&] {
            if (is_empty()) // unless another process has been quicker
                database.run_script(
                    fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}", tables,
                                application_id, schema_version)
                        .c_str());
        });
    }
    require(database.value("PRAGMA application_id") == application_id,
            "{} is another program's database, and no history: name another file", path);
    require(database.value("PRAGMA user_version") == schema_version,
            "{} is the history of a newer chirphop: use that one, or name another file", path);
    // With the write-ahead log, a power cut can then lose the last frames, but not the file.
    database.run_script("PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8000000");
}

} // namespace gr::chirphop::history
