// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/pdu.h"

#include "core/require.h"

namespace gr::chirphop::blocks {
namespace {

pmt::pmt_t pmt_of(bool value) { return pmt::from_bool(value); }
pmt::pmt_t pmt_of(std::int64_t value) { return pmt::from_long(value); }
pmt::pmt_t pmt_of(double value) { return pmt::from_double(value); }
// PMT keeps every symbol for ever, so only the fixed words of a record become one.
pmt::pmt_t pmt_of(const std::string& value) { return pmt::intern(value); }
pmt::pmt_t pmt_of(const Bytes& value) { return pmt::init_u8vector(value.size(), value); }

std::optional<Record::Value> value_of(const pmt::pmt_t& value)
{
    if (pmt::is_bool(value))
        return pmt::to_bool(value);
    if (pmt::is_integer(value) || pmt::is_uint64(value))
        return pmt::is_integer(value) ? std::int64_t{pmt::to_long(value)}
                                      : static_cast<std::int64_t>(pmt::to_uint64(value));
    if (pmt::is_real(value))
        return pmt::to_double(value);
    if (pmt::is_symbol(value))
        return pmt::symbol_to_string(value);
    if (pmt::is_u8vector(value))
        return pmt::u8vector_elements(value);
    return std::nullopt;
}

} // namespace

pmt::pmt_t metadata_of(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) && pmt::is_dict(pmt::car(message)) ? pmt::car(message)
                                                                    : pmt::make_dict();
}

Record record_in(const pmt::pmt_t& message)
{
    Record record;
    // A dictionary lists its newest key first.
    for (pmt::pmt_t items = pmt::reverse(pmt::dict_items(metadata_of(message)));
         pmt::is_pair(items); items = pmt::cdr(items)) {
        const pmt::pmt_t item = pmt::car(items);
        if (!pmt::is_pair(item) || !pmt::is_symbol(pmt::car(item)))
            continue;
        if (std::optional<Record::Value> value = value_of(pmt::cdr(item)))
            record.set(pmt::symbol_to_string(pmt::car(item)), std::move(*value));
    }
    return record;
}

pmt::pmt_t vector_of(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) ? pmt::cdr(message) : message;
}

Bytes bytes_in(const pmt::pmt_t& message)
{
    const pmt::pmt_t vector = vector_of(message);
    if (pmt::is_symbol(vector)) {
        const std::string text = pmt::symbol_to_string(vector);
        return {text.begin(), text.end()};
    }
    require(pmt::is_u8vector(vector), "the message holds no bytes: send a PDU of u8, or a string");
    return pmt::u8vector_elements(vector);
}

pmt::pmt_t make_pdu(const Record& record, const pmt::pmt_t& vector, pmt::pmt_t metadata)
{
    for (const auto& [key, value] : record)
        metadata = pmt::dict_add(metadata, pmt::intern(key),
                                 std::visit([](const auto& each) { return pmt_of(each); }, value));
    return pmt::cons(metadata, vector);
}

pmt::pmt_t samples_pdu(const Record& record, const Samples& samples)
{
    return make_pdu(record, pmt::init_c32vector(samples.size(), samples));
}

Samples samples_in(const pmt::pmt_t& message)
{
    require(pmt::is_c32vector(vector_of(message)),
            "the message is no burst: send a PDU of complex samples");
    return pmt::c32vector_elements(vector_of(message));
}

pmt::pmt_t uhd_time(double seconds)
{
    require(seconds >= 0 && seconds < 1e18, "a time must not be negative");
    return pmt::make_tuple(pmt::from_uint64(static_cast<std::uint64_t>(seconds)),
                           pmt::from_double(seconds - std::floor(seconds)));
}

double seconds_in(const pmt::pmt_t& time)
{
    return static_cast<double>(pmt::to_uint64(pmt::tuple_ref(time, 0))) +
           pmt::to_double(pmt::tuple_ref(time, 1));
}

pmt::pmt_t frame_pdu(const Record& frame)
{
    return make_pdu(frame, pmt_of(frame.bytes("payload")));
}

Record frame_in(const pmt::pmt_t& message)
{
    Record frame = record_in(message);
    frame.set("payload", bytes_in(message));
    return frame;
}

} // namespace gr::chirphop::blocks
