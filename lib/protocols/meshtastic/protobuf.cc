// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/meshtastic/protobuf.h"

#include "protocols/entry.h"
#include "text/utf8.h"

#include <fmt/core.h>
#include <protozero/pbf_reader.hpp>

#include <charconv>
#include <cmath>

namespace gr::chirphop::protocols::meshtastic {
namespace {

using Wire = protozero::pbf_wire_type;

bool is_coded_as(Kind kind, Wire wire)
{
    switch (kind) {
    case Kind::flag:
    case Kind::varint:
    case Kind::int32:
    case Kind::zigzag:
    case Kind::hundredths:
    case Kind::heading:
        return wire == Wire::varint;
    case Kind::fixed32:
    case Kind::float32:
    case Kind::degrees:
        return wire == Wire::fixed32;
    case Kind::node:
        return wire == Wire::varint || wire == Wire::fixed32;
    case Kind::nodes:
        return wire == Wire::length_delimited || wire == Wire::fixed32;
    case Kind::quarter_dbs:
        return wire == Wire::length_delimited || wire == Wire::varint;
    default:
        return wire == Wire::length_delimited;
    }
}

/// 4.1 as a float is 4.099999904632568 as a double. This gives 4.1.
double shortest_decimal(float value)
{
    const std::string text = fmt::format("{}", value);
    double decimal = 0;
    std::from_chars(text.data(), text.data() + text.size(), decimal);
    return decimal;
}

template <typename Item>
void append(Record& record, const char* key, Item item)
{
    std::vector<Item> items = list_in<Item>(record, key);
    items.push_back(std::move(item));
    record.set_nested(key, {std::move(items)});
}

/// A repeated field may be packed, or come once for each item.
void read_list(protozero::pbf_reader& reader, const Field& field, Record& record)
{
    const auto add_node = [&](std::uint32_t number) {
        append<Record::Value>(record, field.key, node_id(number));
    };
    const auto add_db = [&](std::int32_t quarters) {
        append<Record::Value>(record, field.key, quarters / 4.0);
    };
    if (reader.wire_type() == Wire::fixed32)
        add_node(reader.get_fixed32());
    else if (reader.wire_type() == Wire::varint)
        add_db(reader.get_int32());
    else if (field.kind == Kind::nodes)
        for (ByteReader packed(bytes_of(reader.get_bytes())); packed.left() > 0;)
            add_node(static_cast<std::uint32_t>(packed.number(4)));
    else
        for (const std::int32_t quarters : reader.get_packed_int32())
            add_db(quarters);
}

Record::Value named(std::int64_t number, const Field& field)
{
    if (field.names == nullptr)
        return number;
    const auto name = field.names->find(number);
    return name == field.names->end() ? std::to_string(number) : name->second;
}

void read_field(protozero::pbf_reader& reader, const Field& field, Record& record)
{
    expect(is_coded_as(field.kind, reader.wire_type()), "a field has the wrong type");
    switch (field.kind) {
    case Kind::flag:
        return record.set(field.key, reader.get_uint64() != 0);
    case Kind::varint:
        return record.set(field.key, named(reader.get_uint32(), field));
    case Kind::int32:
        return record.set(field.key, std::int64_t{reader.get_int32()});
    case Kind::zigzag:
        return record.set(field.key, std::int64_t{reader.get_sint32()});
    case Kind::fixed32:
        return record.set(field.key, std::int64_t{reader.get_fixed32()});
    case Kind::float32:
        if (const float value = reader.get_float(); std::isfinite(value))
            record.set(field.key, shortest_decimal(value));
        return;
    case Kind::text:
        return record.set(field.key, utf8_from(bytes_of(reader.get_bytes())));
    case Kind::bytes:
        return record.set(field.key, bytes_of(reader.get_bytes()));
    case Kind::hundredths:
        return record.set(field.key, reader.get_uint32() / 1e2);
    case Kind::heading:
        return record.set(field.key, reader.get_uint32() / 1e5);
    case Kind::degrees:
        return record.set(field.key, reader.get_sfixed32() / 1e7);
    case Kind::node:
        return record.set(field.key,
                          node_id(reader.wire_type() == Wire::varint ? reader.get_uint32()
                                                                     : reader.get_fixed32()));
    case Kind::nodes:
    case Kind::quarter_dbs:
        return read_list(reader, field, record);
    case Kind::flattened:
        return record.update(read_message(bytes_of(reader.get_bytes()), *field.schema));
    case Kind::messages:
        return append(record, field.key, read_message(bytes_of(reader.get_bytes()), *field.schema));
    }
}

} // namespace

Record read_message(const Bytes& message, const Schema& schema)
{
    Record record;
    try {
        protozero::pbf_reader reader(reinterpret_cast<const char*>(message.data()), message.size());
        while (reader.next()) {
            if (const auto field = schema.find(reader.tag()); field != schema.end())
                read_field(reader, field->second, record);
            else
                reader.skip();
        }
    } catch (const protozero::exception&) {
        throw Malformed("it is no protocol buffer");
    }
    return record;
}

std::string message_of(const std::function<void(protozero::pbf_writer&)>& write)
{
    std::string message;
    protozero::pbf_writer writer(message);
    write(writer);
    return message;
}

std::string node_id(std::uint32_t number) { return fmt::format("!{:08x}", number); }

} // namespace gr::chirphop::protocols::meshtastic
