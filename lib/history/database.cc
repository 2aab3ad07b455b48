// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/database.h"

#include "base/require.h"

#include <sqlite3.h>

#include <cstring>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace gr::chirphop::history {
namespace {

/// For another process that writes.
constexpr int patience_ms = 5000;

/// SQLite gives its other files the same mode. One that is there already is not opened, since
/// closing it would drop this process's locks on it.
void create_private(const std::string& path)
{
    const int descriptor =
        open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    require(descriptor >= 0 || errno == EEXIST || errno == ENOSPC || errno == EDQUOT,
            "cannot write the history {}: {}", path, std::strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
}

int bind_parameter(sqlite3_stmt* statement, int index, const Json& value)
{
    if (const auto* text = value.get_ptr<const std::string*>())
        return sqlite3_bind_text(statement, index, text->data(), static_cast<int>(text->size()),
                                 nullptr);
    if (value.is_number_integer())
        return sqlite3_bind_int64(statement, index, value.get<std::int64_t>());
    return value.is_null() ? sqlite3_bind_null(statement, index)
                           : sqlite3_bind_double(statement, index, value.get<double>());
}

Json column_of(sqlite3_stmt* statement, int index)
{
    switch (sqlite3_column_type(statement, index)) {
    case SQLITE_NULL:
        return nullptr;
    case SQLITE_INTEGER:
        return sqlite3_column_int64(statement, index);
    case SQLITE_FLOAT:
        return sqlite3_column_double(statement, index);
    default:
        const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(statement, index));
        return std::string(text, sqlite3_column_bytes(statement, index));
    }
}

} // namespace

Database::Database(const std::string& path) : path_(path), connection_(nullptr, sqlite3_close_v2)
{
    if (!path.empty())
        create_private(path);
    // With a folder before it, no name has a special meaning to SQLite.
    const std::string name = path.empty() ? ":memory:" : path.front() == '/' ? path : "./" + path;
    sqlite3* opened = nullptr;
    const int result = sqlite3_open_v2(name.c_str(), &opened, SQLITE_OPEN_READWRITE, nullptr);
    connection_.reset(opened);
    check(result);
    sqlite3_busy_timeout(opened, patience_ms);
}

void Database::check(int result) const
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
        return;
    const std::string cause = sqlite3_errmsg(connection_.get());
    require(result != SQLITE_NOTADB && result != SQLITE_READONLY && result != SQLITE_CORRUPT &&
                (result != SQLITE_CANTOPEN || access(path_.c_str(), F_OK) != 0 ||
                 sqlite3_system_errno(connection_.get()) == ENOSPC),
            "{} cannot be the history, as SQLite says '{}': name another file", path_, cause);
    throw std::runtime_error(cause);
}

std::vector<Json> Database::rows(const std::string& sql, const std::vector<Json>& parameters)
{
    std::shared_ptr<sqlite3_stmt>& prepared = prepared_[sql];
    if (!prepared) {
        sqlite3_stmt* made = nullptr;
        check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &made, nullptr));
        prepared.reset(made, sqlite3_finalize);
    }
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> running(prepared.get(),
                                                                        sqlite3_reset);
    int index = 0;
    for (const Json& parameter : parameters)
        check(bind_parameter(running.get(), ++index, parameter));
    std::vector<Json> found;
    int result = 0;
    while ((result = sqlite3_step(running.get())) == SQLITE_ROW) {
        Json& row = found.emplace_back();
        for (int column = 0; column < sqlite3_column_count(running.get()); ++column)
            row[sqlite3_column_name(running.get(), column)] = column_of(running.get(), column);
    }
    check(result);
    return found;
}

Json Database::value(const std::string& sql, const std::vector<Json>& parameters)
{
    const std::vector<Json> found = rows(sql, parameters);
    return found.empty() ? Json() : found.front().front();
}

void Database::run_script(const char* sql)
{
    check(sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr));
}

void Database::transact(const std::function<void()>& work)
{
    rows("BEGIN IMMEDIATE");
    try {
        work();
        rows("COMMIT");
    } catch (...) {
        sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
        throw;
    }
}

} // namespace gr::chirphop::history
