// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/site.h"

#include <gnuradio/chirphop/protocol_reader.h>

#include "outputs/frame_text.h"
#include "page_files.h"
#include "protocols/entry.h"
#include "receiver/coverage.h"
#include "text/base64.h"
#include "text/text.h"
#include "web/health.h"

#include <fmt/format.h>

#include <charconv>

namespace gr::chirphop::web {
namespace {

constexpr std::size_t max_frames = 500;
/// Marks come later than the rows that they belong to, by up to a modem's backlog.
constexpr double mark_delay_s = 2.5;

/// A whole number in a query, such as ?after=7.
std::int64_t parameter(const std::string& target, const std::string& name, std::int64_t otherwise)
{
    for (const char* separator : {"?", "&"})
        if (const std::size_t place = target.find(separator + name + "=");
            place != std::string::npos)
            std::from_chars(&target[place + name.size() + 2], target.data() + target.size(),
                            otherwise);
    return otherwise;
}

std::string content_type_of(const std::string& path)
{
    static const std::map<std::string, std::string> types{{"html", "text/html"},
                                                          {"css", "text/css"},
                                                          {"js", "text/javascript"},
                                                          {"svg", "image/svg+xml"}};
    return types.at(path.substr(path.rfind('.') + 1));
}

Response json_response(std::string text) { return {200, "application/json", std::move(text)}; }

std::string list_as_json(const char* key, std::vector<Record> records)
{
    Record all;
    all.set_nested(key, {std::move(records)});
    return json_line(all);
}

} // namespace

void Site::start(const Listening& listening)
{
    *this = {};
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
    Record shown = frame;
    shown.set("number", ++last_number_);
    shown.set("mode", modem_named(frame.text("modem")).mode_of(frame));
    if (const Record* content = protocols::content_of(frame))
        shown.set("line", content_line(*content));
    frames_.push_back(json_line(shown));
    if (frames_.size() > max_frames)
        frames_.pop_front();
    if (frame.has("sent"))
        return;
    channels_.add(frame);
    nodes_.add(frame);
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

Record Site::health() const
{
    Record health{{"signal_s", now_s_}, {"nodes", static_cast<std::int64_t>(nodes_.size())}};
    health.update(health_of(status_, modems_));
    return health;
}

std::string Site::status() const
{
    Record all = health();
    all.set_nested("channels", {channels_.records(now_s_, waterfall_, tuning_)});
    return json_line(all);
}

Response Site::answer(const std::string& target) const
{
    const std::string path = target.substr(0, target.find('?'));
    if (path == "/api/frames")
        return json_response(frames_after(parameter(target, "after", 0)));
    if (path == "/api/waterfall")
        return json_response(waterfall_after(parameter(target, "after", -1)));
    if (path == "/api/nodes")
        return json_response(
            list_as_json("nodes", nodes_.records(parameter(target, "limit", Nodes::max_nodes))));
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
