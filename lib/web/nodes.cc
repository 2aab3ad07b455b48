// SPDX-License-Identifier: GPL-3.0-or-later

#include "web/nodes.h"

#include "protocols/entry.h"

#include <algorithm>

namespace gr::chirphop::web {
namespace {

/// LoRaWAN 1.0's MAX_FCNT_GAP. A counter that steps back, or further than this, has started again.
constexpr std::int64_t max_counter_step = 16384;

std::int64_t missed_between(std::int64_t last, std::int64_t now)
{
    const std::int64_t step = static_cast<std::uint16_t>(now - last);
    return step >= 1 && step <= max_counter_step ? step - 1 : 0;
}

} // namespace

void Nodes::add(const Record& frame)
{
    const Record* content = protocols::content_of(frame);
    if (content == nullptr || content->has("error") || content->text("integrity", "") == "bad")
        return;
    const protocols::Entry* entry = protocols::entry_named(content->text("protocol", ""));
    const std::optional<protocols::Sender> sender =
        entry ? entry->sender_of(*content) : std::nullopt;
    if (!sender)
        return;

    const auto known = std::find_if(nodes_.begin(), nodes_.end(), [&](const Node& node) {
        return node.id == sender->id && node.protocol == entry->name;
    });
    if (known == nodes_.end())
        nodes_.push_front({entry->name, sender->id});
    else
        nodes_.splice(nodes_.begin(), nodes_, known);
    if (nodes_.size() > max_nodes)
        nodes_.pop_back();

    Node& node = nodes_.front();
    ++node.frames;
    node.last_time_s = frame.number("time_s");
    if (!sender->name.empty())
        node.name = sender->name;
    if (node.counter && sender->counter)
        node.missed += missed_between(*node.counter, *sender->counter);
    node.counter = sender->counter;
    if (!sender->is_relayed)
        node.readings.push_back({node.last_time_s, frame.number("snr_db")});
    if (node.readings.size() > max_readings)
        node.readings.pop_front();
}

std::vector<Record> Nodes::records(std::size_t limit) const
{
    std::vector<Record> records;
    for (auto node = nodes_.begin(); node != nodes_.end() && records.size() < limit; ++node) {
        Record& record = records.emplace_back(Record{{"protocol", node->protocol},
                                                     {"id", node->id},
                                                     {"name", node->name},
                                                     {"frames", node->frames},
                                                     {"last_time_s", node->last_time_s}});
        if (node->counter)
            record.set("missed", node->missed);
        std::vector<Record::Value> times_s;
        std::vector<Record::Value> snrs_db;
        for (const Reading& reading : node->readings) {
            times_s.emplace_back(reading.time_s);
            snrs_db.emplace_back(reading.snr_db);
        }
        record.set_nested("times_s", {std::move(times_s)});
        record.set_nested("snrs_db", {std::move(snrs_db)});
    }
    return records;
}

} // namespace gr::chirphop::web
