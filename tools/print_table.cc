// SPDX-License-Identifier: GPL-3.0-or-later

// Prints the table of settings as JSON, from which Python's keywords and Companion's files are
// made.

#include "settings/table.h"

#include <gnuradio/chirphop/modem.h>

#include <nlohmann/json.hpp>

#include <iostream>

namespace {

using namespace gr::chirphop;
using Json = nlohmann::ordered_json;

const char* type_name(table::Type type)
{
    constexpr std::array names{"flag",  "integer", "word32", "number", "hertz",
                               "ratio", "choice",  "text",   "path"};
    return names.at(static_cast<std::size_t>(type));
}

struct ValueToJson {
    Json operator()(std::monostate /*none*/) const { return nullptr; }
    template <typename Value>
    Json operator()(const Value& value) const
    {
        return value;
    }
};

Json json_of(const table::Row& row)
{
    Json range;
    if (row.range)
        range = {{"min", row.range->min},
                 {"max", row.range->max},
                 {"excludes_min", row.range->excludes_min},
                 {"rule", row.rule()}};
    return {{"keyword", row.keyword},
            {"type", type_name(row.type)},
            {"other_type", row.other_type ? type_name(*row.other_type) : ""},
            {"list", row.is_list},
            {"hex", row.is_hex},
            {"unit", row.unit},
            {"required", row.is_required},
            {"default", std::visit(ValueToJson{}, row.default_value)},
            {"default_text", row.default_text},
            {"range", range},
            {"choices", row.choices},
            {"choice_labels", row.choice_labels},
            {"label", row.label},
            {"basic", row.is_basic},
            {"tab", row.tab},
            {"help", row.help},
            {"full_help", row.full_help()}};
}

} // namespace

int main()
{
    Json all;
    for (const Modem& modem : modems())
        all["modems"][modem.name] = table::group_for(modem.name, SettingGroup::Use::format).scope;
    for (const table::Group& group : table::groups()) {
        Json& rows = all["groups"][group.name] = Json::array();
        for (const table::Row& row : group.rows)
            rows.push_back(json_of(row));
    }
    std::cout << all.dump(1) << '\n';
}
