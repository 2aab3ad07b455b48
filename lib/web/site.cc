// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/site.h"

#include "base/require.h"
#include "history/tables.h"
#include "outputs/frame_text.h"
#include "page_files.h"
#include "receiver/coverage.h"
#include "text/base64.h"
#include "text/text.h"
#include "web/health.h"

#include <fmt/format.h>

namespace gr::chirphop::web {
namespace {

constexpr std::size_t max_frames = 500;
/// Marks come later than the rows that they belong to, by up to a modem's backlog.
constexpr double mark_delay_s = 2.5;

std::string content_type_of(const std::string& path)
{
    static const std::map<std::string, std::string> types{{"html", "text/html"},
                                                          {"css", "text/css"},
                                                          {"js", "text/javascript"},
                                                          {"svg", "image/svg+xml"}};
    return types.at(path.substr(path.rfind('.') + 1));
}

Response json_response(std::string text) { return {200, "application/json", std::move(text)}; }

} // namespace

std::string tile_origin(const std::optional<std::string>& map_tiles)
{
    if (!map_tiles)
        return "";
    const std::string& url = *map_tiles;
    const std::size_t host = url.find("://") + 3;
    const std::size_t end = url.find_first_not_of(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-:", host);
    // Leaflet knows no other names in braces.
    const auto has = [&](const char* part) { return url.find(part) != std::string::npos; };
    require((url.rfind("http://", 0) == 0 || url.rfind("https://", 0) == 0) &&
                end != std::string::npos && end > host && url[end] == '/' && has("{z}") &&
                has("{x}") && has("{y}") && std::count(url.begin(), url.end(), '{') == 3,
            "write the address of the map's tiles as https://HOST/{{z}}/{{x}}/{{y}}.png");
    return url.substr(0, end);
}

void Site::start(const Listening& listening)
{
    modems_.clear();
    now_s_ = 0;
    status_ = {};
    waterfall_ = {};
    marks_ = {};
    channels_ = {};
    frames_.clear();
    last_number_ = 0;
    started_unix_s_ = unix_time_now();
    tuning_ = {listening.rate_hz, listening.center_hz};
    for (const ModemConfig& modem : listening.modems)
        modems_.push_back(modem.name);
    for (const ChannelBand& band : bands_of(listening))
        channels_.listen_to(band);
}

void Site::add(Row row)
{
    now_s_ = static_cast<double>(row.index + 1) * Row::duration_s;
    waterfall_.add(std::move(row));
}

void Site::add(const Record& frame)
{
    Record shown = history::shown(frame);
    shown.set("number", ++last_number_);
    frames_.push_back(json_line(shown));
    if (frames_.size() > max_frames)
        frames_.pop_front();
    if (!frame.has("sent"))
        channels_.add(frame);
    archive_.add(frame);
}

void Site::update(gateway::StationStatus status)
{
    marks_.update(status.receiver.modems);
    status_ = std::move(status);
}

std::string Site::frames_after(std::int64_t number) const
{
    const auto count = static_cast<std::int64_t>(frames_.size());
    const std::int64_t newer =
        last_number_ - std::clamp(number, last_number_ - count, last_number_);
    return fmt::format(R"({{"frames":[{}]}})",
                       fmt::join(frames_.end() - newer, frames_.end(), ","));
}

std::string Site::waterfall_after(std::int64_t row) const
{
    std::vector<Record> rows;
    for (const Row& each : waterfall_.rows())
        if (each.index > row)
            rows.push_back({{"index", each.index}, {"levels", to_base64(each.levels)}});
    Record all{{"started_unix_s", started_unix_s_}, {"center_hz", tuning_.center_hz},
               {"rate_hz", tuning_.rate_hz},        {"row_s", Row::duration_s},
               {"floor_dbfs", Row::floor_dbfs},     {"step_db", Row::step_db}};
    all.set_nested("rows", {std::move(rows)});
    all.set_nested("interference",
                   {marks_.since(static_cast<double>(row) * Row::duration_s - mark_delay_s)});
    return json_line(all);
}

Record Site::health()
{
    Record health{{"signal_s", now_s_}, {"nodes", archive_.node_count()}};
    health.update(health_of(status_, modems_));
    return health;
}

std::string Site::status()
{
    Record all = health();
    all.update({{"unix_time_s", unix_time_now()},
                {"started_unix_s", started_unix_s_},
                {"center_hz", tuning_.center_hz},
                {"rate_hz", tuning_.rate_hz}});
    if (config_.map_tiles)
        all.set("map_tiles", *config_.map_tiles);
    if (config_.location)
        all.update({{"latitude", config_.location->latitude_deg},
                    {"longitude", config_.location->longitude_deg}});
    all.set_nested("channels", {channels_.records(now_s_, waterfall_, tuning_)});
    return json_line(all);
}

Response Site::answer(const std::string& target)
{
    const Query query(target);
    const std::string& path = query.path();
    try {
        if (std::optional<std::string> json = archive_.answer(query))
            return json_response(std::move(*json));
    } catch (const std::exception&) {
        return {503, "text/plain", "the history cannot be read\n"};
    }
    if (path == "/api/frames")
        return json_response(frames_after(query.number("after", 0)));
    if (path == "/api/waterfall")
        return json_response(waterfall_after(query.number("after", -1)));
    if (path == "/api/status")
        return json_response(status());
    if (path == "/metrics")
        return {200, "text/plain; version=0.0.4",
                metrics_of(health(), channels_.records(now_s_, waterfall_, tuning_))};
    for (const auto& [name, text] : page_files)
        if (name == (path == "/" ? "/index.html" : path))
            return {200, content_type_of(name), text};
    return {404, "text/plain", "there is no such page\n"};
}

} // namespace gr::chirphop::web
