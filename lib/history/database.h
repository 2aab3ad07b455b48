// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <nlohmann/json.hpp>

#include <functional>
#include <map>
#include <memory>

struct sqlite3;
struct sqlite3_stmt;

namespace gr::chirphop::history {

using Json = nlohmann::ordered_json;

/// A connection to SQLite, for one thread at a time. Its calls throw std::invalid_argument if the
/// file is no database or may not be written, and std::runtime_error for what may pass, as a full
/// disk does.
class Database
{
public:
    /// An empty path means memory. A new file is readable only by its owner.
    explicit Database(const std::string& path);

    /// Runs one statement. Each row is an object, with the columns' names as keys.
    std::vector<Json> rows(const std::string& sql, const std::vector<Json>& parameters = {});
    /// The first column of the first row, or null.
    Json value(const std::string& sql, const std::vector<Json>& parameters = {});
    void run_script(const char* sql);

    /// All that `work` writes is kept, or nothing.
    void transact(const std::function<void()>& work);

private:
    void check(int result) const;

    std::string path_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
    std::map<std::string, std::shared_ptr<sqlite3_stmt>> prepared_;
};

} // namespace gr::chirphop::history
