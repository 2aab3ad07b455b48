// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/protocol_reader.h>

#include "protocols/entry.h"
#include "text/text.h"
#include "text/utf8.h"

#include <fmt/format.h>

namespace gr::chirphop {
namespace {

using protocols::Words;

std::string text_of(const Record::Value& value)
{
    if (const auto* bytes = std::get_if<Bytes>(&value))
        return to_hex(*bytes);
    if (const auto* text = std::get_if<std::string>(&value))
        return *text;
    if (const auto* whole = std::get_if<std::int64_t>(&value))
        return std::to_string(*whole);
    if (const auto* number = std::get_if<double>(&value))
        return fmt::format("{:.9g}", *number);
    return std::get<bool>(value) ? "yes" : "no";
}

/// A record in a list is known by its first field.
Words items_of(const Record::Nested& nested)
{
    Words items;
    if (const auto* values = std::get_if<std::vector<Record::Value>>(&nested.content))
        for (const Record::Value& value : *values)
            items.push_back(text_of(value));
    if (const auto* records = std::get_if<std::vector<Record>>(&nested.content))
        for (const Record& record : *records)
            if (record.begin() != record.end())
                items.push_back(text_of(record.begin()->second));
    return items;
}

Words fields_of(const Record& content)
{
    Words fields;
    for (const auto& [key, value] : content) {
        if (!std::holds_alternative<bool>(value))
            fields.push_back(key + " " + text_of(value));
        else if (std::get<bool>(value))
            fields.push_back(key);
    }
    for (const auto& [key, nested] : content.nested())
        if (const Words items = items_of(*nested); !items.empty())
            fields.push_back(fmt::format("{} {}", key, fmt::join(items, " ")));
    return fields;
}

} // namespace

std::string content_line(const Record& content)
{
    const std::string protocol = content.text("protocol", "");
    const protocols::Entry* entry = protocols::entry_named(protocol);
    const Record shown = content.without(entry == nullptr ? Words{} : entry->detail_keys);
    Words fields =
        fields_of(shown.without({"protocol", "type", "integrity", "data", "text", "error"}));
    if (const std::string integrity = content.text("integrity", "unchecked");
        integrity != "unchecked")
        fields.push_back("integrity " + integrity);

    const Bytes data = shown.has("data") ? shown.bytes("data") : Bytes{};
    if (content.has("error"))
        fields.push_back(content.text("error"));
    else if (content.has("text"))
        fields.push_back('"' + content.text("text") + '"');
    else if (!data.empty())
        fields.push_back(is_readable_text(data) ? '"' + utf8_from(data) + '"'
                                                : "data " + to_hex(data));
    return escaped(fmt::format("{} {}{}{}", protocol, content.text("type", ""),
                               fields.empty() ? "" : ": ", fmt::join(fields, ", ")));
}

} // namespace gr::chirphop
