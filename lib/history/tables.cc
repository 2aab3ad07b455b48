// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/tables.h"

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "history/frame_counter.h"
#include "history/schema.h"
#include "protocols/entry.h"
#include "text/json_line.h"
#include "text/text.h"

#include <fmt/core.h>

#include <cmath>

namespace gr::chirphop::history {
namespace {

constexpr std::size_t max_recent_snrs = 32;
constexpr std::size_t max_copies = 16;
/// The same text later than this is a new message.
constexpr double relay_time_s = 600;

/// A frame whose content can be believed.
struct Heard {
    const Record& frame;
    const Record& content;
    std::int64_t number;
    std::string protocol = content.text("protocol");
    std::string type = content.text("type");
    double unix_time_s = frame.number("unix_time_s");

    std::string node(const std::string& id) const { return protocol + " " + id; }
};

void add_reading(Database& database, const std::string& node, const std::string& name,
                 double unix_time_s, double value)
{
    for (const Range& range : ranges) {
        const std::int64_t start_s = std::llround(unix_time_s) / range.step_s * range.step_s;
        database.rows("INSERT INTO readings VALUES (?, ?, ?, ?, ?, 1) ON CONFLICT DO UPDATE SET "
                      "sum = sum + excluded.sum, count = count + 1",
                      {node, range.step_s, name, start_s, value});
        database.rows(
            "DELETE FROM readings WHERE node = ? AND step_s = ? AND name = ? AND unix_time_s <= ?",
            {node, range.step_s, name, start_s - std::int64_t{range.step_s} * range.steps});
    }
}

/// Such keys end in their unit.
bool is_measurement(const std::string& key)
{
    const std::string unit = key.substr(key.rfind('_') + 1);
    const protocols::Words units{"percent", "v",  "c",   "hpa", "ppm",
                                 "m3",      "mm", "bpm", "lux", "iaq"};
    return std::count(units.begin(), units.end(), unit) > 0 || key.rfind("wind_", 0) == 0;
}

void add_readings(Database& database, const Heard& heard, const protocols::Sender& sender)
{
    if (!sender.is_relayed)
        add_reading(database, heard.node(sender.id), "snr_db", heard.unix_time_s,
                    heard.frame.number("snr_db"));
    if (heard.type == "telemetry")
        for (const auto& [key, value] : heard.content)
            if (is_measurement(key))
                add_reading(database, heard.node(sender.id), key, heard.unix_time_s,
                            heard.content.number(key));
}

void update_record(Json& node, const Heard& heard, const protocols::Sender& sender)
{
    node["frames"] = node.value("frames", std::int64_t{0}) + 1;
    node["last_time_s"] = heard.frame.number("time_s");
    node["last_unix_s"] = heard.unix_time_s;
    if (!sender.name.empty())
        node["name"] = sender.name;
    if (heard.content.has("battery_percent"))
        node["battery_percent"] = heard.content.number("battery_percent");
    // A node without a fix sends zeros.
    const double latitude = heard.content.number("latitude", 0);
    const double longitude = heard.content.number("longitude", 0);
    if ((heard.type == "position" || heard.type == "advert") && (latitude != 0 || longitude != 0) &&
        std::abs(latitude) <= 90 && std::abs(longitude) <= 180)
        node.update({{"latitude", latitude}, {"longitude", longitude}});
    if (sender.is_relayed)
        return;
    const auto append = [](Json& list, double value) {
        list.push_back(value);
        if (list.size() > max_recent_snrs)
            list.erase(0);
    };
    append(node["times_s"], heard.frame.number("time_s"));
    append(node["snrs_db"], std::round(10 * heard.frame.number("snr_db")) / 10);
}

void update_node(Database& database, const Heard& heard, const protocols::Sender& sender)
{
    const std::string key = heard.node(sender.id);
    const std::vector<Json> known = database.rows("SELECT * FROM nodes WHERE node = ?", {key});
    Json node = known.empty() ? Json{{"protocol", heard.protocol},
                                     {"id", sender.id},
                                     {"name", ""},
                                     {"first_unix_s", heard.unix_time_s},
                                     {"times_s", Json::array()},
                                     {"snrs_db", Json::array()}}
                              : Json::parse(known.front().at("record").get<std::string>());
    update_record(node, heard, sender);
    FrameCounter counter{sender.counter.value_or(0)};
    if (sender.counter) {
        if (!known.empty() && !known.front().at("counter").is_null())
            counter = {known.front().at("counter"), known.front().at("gaps")};
        node["missed"] = node.value("missed", std::int64_t{0}) + counter.take(*sender.counter);
    }
    database.rows("REPLACE INTO nodes VALUES (?, ?, ?, ?, ?, ?)",
                  {key, node["name"], heard.number, sender.counter ? Json(counter.highest) : Json(),
                   counter.gaps, node.dump()});
}

void add_message(Database& database, const Heard& heard, const std::string& node,
                 const protocols::Message& message)
{
    const Json copy{
        {"hops", message.hops ? Json(*message.hops) : Json()},
        {"snr_db", heard.frame.has("sent") ? Json() : Json(heard.frame.number("snr_db"))}};
    const Json first =
        database.value("SELECT number FROM messages WHERE node = ? AND identity = ? AND text = ? "
                       "AND unix_time_s > ?",
                       {node, message.identity, message.text, heard.unix_time_s - relay_time_s});
    if (first.is_null())
        database.rows("INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                      {heard.number, heard.unix_time_s, heard.protocol + " " + message.channel,
                       node, message.to.empty() ? Json() : Json(heard.node(message.to)),
                       message.text, message.identity, Json::array({copy}).dump()});
    else
        database.rows("UPDATE messages SET copies = json_insert(copies, '$[#]', json(?)) WHERE "
                      "number = ? AND json_array_length(copies) < ?",
                      {copy.dump(), first, max_copies});
}

/// Keeps the frames that are read again at a start. A join is its accept and the request before
/// that, so a later request that got no answer must not displace them.
void keep_primer(Database& database, const Heard& heard)
{
    const bool is_join = heard.type == "join-request" || heard.type == "rejoin-request" ||
                         heard.type == "join-accept";
    if (is_join ? heard.content.text("integrity") != "ok" || !heard.content.has("dev_eui")
                : heard.protocol != "meshtastic" ||
                      (heard.type != "node-info" && heard.type != "position"))
        return;
    const std::string node = heard.node(heard.content.text(is_join ? "dev_eui" : "from"));
    if (heard.type == "join-accept")
        database.rows("UPDATE OR REPLACE primers SET kind = 'answered ' || kind WHERE node = ? AND "
                      "kind IN ('join-request', 'rejoin-request')",
                      {node});
    database.rows("REPLACE INTO primers VALUES (?, ?, ?, ?)",
                  {node, heard.type, heard.number, json_line(heard.frame.without({"content"}))});
}

/// What a search looks through.
std::string summary_of(const Record& shown)
{
    return fmt::format("{:.3f} {} {} {} {}{}", shown.number("freq_hz") / 1e6, shown.text("modem"),
                       shown.text("mode"), to_hex(shown.bytes("payload")), shown.text("line", ""),
                       shown.has("sent") ? " sent" : "");
}

} // namespace

Record shown(Record frame)
{
    frame.set("mode", modem_named(frame.text("modem")).mode_of(frame));
    if (const Record* content = protocols::content_of(frame))
        frame.set("line", content_line(*content));
    return frame;
}

void enter_frame(Database& database, const Record& frame)
{
    const Record* content = protocols::content_of(frame);
    const bool is_sound =
        content != nullptr && !content->has("error") && content->text("integrity", "") != "bad";
    const protocols::Entry* entry =
        is_sound ? protocols::entry_named(content->text("protocol", "")) : nullptr;
    const std::optional<protocols::Sender> sender =
        entry ? entry->sender_of(*content) : std::nullopt;
    const Record record = shown(frame);
    const Json number = database.value(
        "INSERT INTO frames VALUES (NULL, ?, ?, ?, ?) RETURNING number",
        {frame.number("unix_time_s"), sender ? Json(entry->name + " " + sender->id) : Json(),
         summary_of(record), json_line(record)});
    if (entry == nullptr)
        return;

    const Heard heard{frame, *content, number};
    keep_primer(database, heard);
    if (const auto message = entry->message_in ? entry->message_in(*content) : std::nullopt)
        add_message(database, heard, heard.node(sender ? sender->id : ""), *message);
    if (!sender || frame.has("sent"))
        return;
    update_node(database, heard, *sender);
    add_readings(database, heard, *sender);
    if (entry->links_in != nullptr)
        for (const protocols::Link& link : entry->links_in(*content))
            database.rows("REPLACE INTO links VALUES (?, ?, ?, ?)",
                          {heard.node(link.heard), heard.node(link.hearer), link.snr_db, number});
}

} // namespace gr::chirphop::history
