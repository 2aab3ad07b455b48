// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/protocol.h>

#include <memory>

namespace gr::chirphop::history {

class Database;

/// The file keeps its limits, so that a second program cannot shorten it by its defaults. One that
/// is not given stays as it is.
struct Limits {
    std::optional<double> days{};
    std::optional<double> megabytes{};
};

/// Frames, and what they say of nodes, messages and links. One thread at a time calls it. Its calls
/// throw std::runtime_error while the disk fails, and can then be made again.
class History
{
public:
    static constexpr int max_nodes = 10000;

    /// An empty path means memory. Throws std::invalid_argument for a file that can be no history.
    explicit History(std::string path, const Limits& limits = {});
    History(const History&) = delete;
    History& operator=(const History&) = delete;
    ~History();

    /// A frame without `unix_time_s` gets the time of now.
    void add(Record frame);

    /// Forgets some of what is beyond the limits, the oldest first. add() also does so.
    void prune();

    /// Has the protocols read each node's last join, key and position again, so that they know what
    /// they knew before. Returns those frames, the oldest first.
    std::vector<Record> recall(const std::vector<Protocol>& protocols);

    Database& database();

private:
    std::string path_;
    Limits limits_;
    std::unique_ptr<Database> database_;
    int added_ = 0; ///< since it was pruned
};

} // namespace gr::chirphop::history
