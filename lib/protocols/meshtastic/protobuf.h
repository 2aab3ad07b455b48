// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Protocol buffers as records, after a schema that is a table.

#include <gnuradio/chirphop/record.h>

#include <protozero/pbf_writer.hpp>

#include <functional>
#include <map>

namespace gr::chirphop::protocols::meshtastic {

/// How a field is coded, and what it becomes.
enum class Kind {
    flag,
    varint,
    int32,
    zigzag,
    fixed32,
    float32,
    text,
    bytes,
    hundredths,  ///< a varint
    heading,     ///< a varint, in 1e-5 degrees
    degrees,     ///< sfixed32, in 1e-7 degrees
    node,        ///< a node's number, as a varint or as fixed32
    nodes,       ///< repeated fixed32
    quarter_dbs, ///< repeated int32, in quarters of a decibel
    flattened,   ///< a message whose fields join those of this one
    messages     ///< repeated
};

struct Field;

/// By field number.
using Schema = std::map<std::uint32_t, Field>;

struct Field {
    const char* key;
    Kind kind;
    const Schema* schema = nullptr;
    const std::map<std::int64_t, const char*>* names = nullptr; ///< of an enumeration
};

/// Fields that are not in the schema are passed over, and so are floats that are not finite. Throws
/// Malformed.
Record read_message(const Bytes& message, const Schema& schema);

std::string message_of(const std::function<void(protozero::pbf_writer&)>& write);

/// As the apps write it: !0a0b0c0d.
std::string node_id(std::uint32_t number);

} // namespace gr::chirphop::protocols::meshtastic
