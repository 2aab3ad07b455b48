// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/dashboard.h>

#include "history/history.h"
#include "web/query.h"

namespace gr::chirphop::web {

/// The page's side of the history: the user's file, which it only reads, or else one in memory.
class Archive
{
public:
    /// Throws std::invalid_argument.
    explicit Archive(const std::optional<std::string>& path);

    void add(const Record& frame);

    /// JSON, or nothing for a path that is not its own. Throws while the file fails.
    std::optional<std::string> answer(const Query& query);

    /// It is 0 while the file fails.
    std::int64_t node_count();

private:
    bool is_in_memory_;
    history::History history_;
};

} // namespace gr::chirphop::web
