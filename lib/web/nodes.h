// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

#include <deque>
#include <list>

namespace gr::chirphop::web {

/// The nodes that the frames' content names. Beyond a limit, the one that has been quiet longest is
/// forgotten.
class Nodes
{
public:
    static constexpr std::size_t max_nodes = 1000;
    static constexpr std::size_t max_readings = 32;

    /// Passes over a frame that names no node, or whose integrity is bad.
    void add(const Record& frame);

    std::size_t size() const { return nodes_.size(); }

    /// The latest first.
    std::vector<Record> records(std::size_t limit) const;

private:
    struct Reading {
        double time_s;
        double snr_db;
    };

    struct Node {
        std::string protocol;
        std::string id;
        std::string name{};
        std::int64_t frames = 0;
        std::int64_t missed = 0;
        std::optional<std::int64_t> counter{};
        double last_time_s = 0;
        std::deque<Reading> readings{}; ///< of the frames that came without a relay
    };

    std::list<Node> nodes_; ///< the latest first
};

} // namespace gr::chirphop::web
