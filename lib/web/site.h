// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "web/archive.h"
#include "web/channels.h"
#include "web/http_server.h"
#include "web/marks.h"

namespace gr::chirphop::web {

/// The scheme, host and port of the map's tiles. Throws std::invalid_argument for a bad address.
std::string tile_origin(const std::optional<std::string>& map_tiles);

/// All that the page shows, and the answer to each path. One thread calls it.
class Site
{
public:
    /// Throws std::invalid_argument.
    explicit Site(const gateway::PageConfig& config) : config_(config), archive_(config.history) {}

    void start(const Listening& listening);
    void add(Row row);
    void add(const Record& frame);
    void update(gateway::StationStatus status);

    Response answer(const std::string& target);

private:
    /// These give JSON.
    std::string frames_after(std::int64_t number) const;
    std::string waterfall_after(std::int64_t row) const;
    std::string status();

    Record health();

    gateway::PageConfig config_;
    Archive archive_;

    double started_unix_s_ = 0;
    Tuning tuning_;
    std::vector<std::string> modems_;
    double now_s_ = 0; ///< on the scale of the frames' `time_s`
    gateway::StationStatus status_;
    Waterfall waterfall_;
    Marks marks_;
    Channels channels_;
    std::deque<std::string> frames_; ///< the latest, as JSON
    std::int64_t last_number_ = 0;
};

} // namespace gr::chirphop::web
