// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/json_line.h"

#include <gnuradio/chirphop/record_visitor.h>

#include "text/text.h"

#include <nlohmann/json.hpp>

namespace gr::chirphop {
namespace {

using OrderedJson = nlohmann::ordered_json;

struct JsonBuilder {
    using Node = OrderedJson;

    static OrderedJson value(const Bytes& bytes) { return to_hex(bytes); }
    static OrderedJson value(double number)
    {
        const bool is_whole = std::abs(number) < 1e15 && number == std::round(number);
        return is_whole ? OrderedJson(std::llround(number)) : OrderedJson(number);
    }
    template <typename Value>
    static OrderedJson value(const Value& other)
    {
        return other;
    }

    static OrderedJson object(const std::vector<std::pair<std::string, OrderedJson>>& fields)
    {
        return OrderedJson::object_t(fields.begin(), fields.end());
    }
    static OrderedJson list(const std::vector<OrderedJson>& items) { return items; }
};

} // namespace

std::string json_line(const Record& frame)
{
    return RecordVisitor<JsonBuilder>::convert(frame).dump(-1, ' ', true,
                                                           OrderedJson::error_handler_t::replace);
}

} // namespace gr::chirphop
