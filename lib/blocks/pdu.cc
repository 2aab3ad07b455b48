// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/pdu.h"

#include <gnuradio/chirphop/record_visitor.h>

#include "base/require.h"
#include "protocols/entry.h"

#include <mutex>
#include <unordered_set>

namespace gr::chirphop::blocks {
namespace {

pmt::pmt_t pmt_of(bool value) { return pmt::from_bool(value); }
pmt::pmt_t pmt_of(std::int64_t value) { return pmt::from_long(value); }
pmt::pmt_t pmt_of(double value) { return pmt::from_double(value); }
pmt::pmt_t pmt_of(const std::string& value) { return pmt::intern(value); }
pmt::pmt_t pmt_of(const Bytes& value) { return pmt::init_u8vector(value.size(), value); }

/// Records become dictionaries, and lists become PMT vectors.
struct PmtBuilder {
    using Node = pmt::pmt_t;

    template <typename Value>
    static pmt::pmt_t value(const Value& plain)
    {
        return pmt_of(plain);
    }

    static pmt::pmt_t object(const std::vector<std::pair<std::string, pmt::pmt_t>>& fields)
    {
        pmt::pmt_t dict = pmt::make_dict();
        for (const auto& [key, node] : fields)
            dict = pmt::dict_add(dict, pmt::intern(key), node);
        return dict;
    }

    static pmt::pmt_t list(const std::vector<pmt::pmt_t>& items)
    {
        pmt::pmt_t vector = pmt::make_vector(items.size(), pmt::PMT_NIL);
        for (std::size_t index = 0; index < items.size(); ++index)
            pmt::vector_set(vector, index, items[index]);
        return vector;
    }
};

/// PMT's only kind of text is the symbol, which it keeps for ever. Strangers choose the texts in a
/// frame's content, so beyond this many different ones they go as UTF-8 in a vector of s8. That
/// bounds the symbols to about 40 MB.
constexpr std::size_t max_content_symbols = 1 << 16;

struct ContentBuilder : PmtBuilder {
    using PmtBuilder::value;

    static pmt::pmt_t value(const std::string& text)
    {
        static std::mutex mutex;
        static std::unordered_set<std::string> symbols;
        const std::lock_guard lock(mutex);
        if (symbols.size() < max_content_symbols)
            symbols.insert(text);
        return symbols.count(text) > 0
                   ? pmt::intern(text)
                   : pmt::init_s8vector(text.size(),
                                        reinterpret_cast<const std::int8_t*>(text.data()));
    }
};

pmt::pmt_t dict_of(const Record& record)
{
    const Record* content = protocols::content_of(record);
    if (content == nullptr)
        return RecordVisitor<PmtBuilder>::convert(record);
    return pmt::dict_add(dict_of(record.without({"content"})), pmt::intern("content"),
                         RecordVisitor<ContentBuilder>::convert(*content));
}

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
    if (pmt::is_s8vector(value)) {
        const std::vector<std::int8_t> text = pmt::s8vector_elements(value);
        return std::string(text.begin(), text.end());
    }
    return std::nullopt;
}

/// Deeper nesting in a stranger's PDU is left out.
constexpr int max_depth = 4;

Record record_from(const pmt::pmt_t& dict, int depth);

std::optional<Record::Nested> nested_of(const pmt::pmt_t& value, int depth)
{
    if (depth > max_depth)
        return std::nullopt;
    if (pmt::is_dict(value))
        return Record::Nested{record_from(value, depth)};
    if (!pmt::is_vector(value))
        return std::nullopt;
    std::vector<Record> records;
    std::vector<Record::Value> values;
    for (std::size_t index = 0; index < pmt::length(value); ++index) {
        const pmt::pmt_t item = pmt::vector_ref(value, index);
        if (std::optional<Record::Value> plain = value_of(item))
            values.push_back(std::move(*plain));
        else if (pmt::is_dict(item))
            records.push_back(record_from(item, depth));
    }
    return records.empty() ? Record::Nested{values} : Record::Nested{records};
}

Record record_from(const pmt::pmt_t& dict, int depth)
{
    std::vector<pmt::pmt_t> items;
    for (pmt::pmt_t rest = dict; pmt::is_pair(rest); rest = pmt::cdr(rest))
        items.push_back(pmt::car(rest));
    Record record;
    // A dictionary lists its newest key first.
    for (auto item = items.rbegin(); item != items.rend(); ++item) {
        if (!pmt::is_pair(*item) || !pmt::is_symbol(pmt::car(*item)))
            continue;
        const std::string key = pmt::symbol_to_string(pmt::car(*item));
        if (std::optional<Record::Value> value = value_of(pmt::cdr(*item)))
            record.set(key, std::move(*value));
        else if (std::optional<Record::Nested> nested = nested_of(pmt::cdr(*item), depth + 1))
            record.set_nested(key, std::move(*nested));
    }
    return record;
}

} // namespace

std::optional<double> number_in(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value))
        return static_cast<double>(pmt::to_uint64(value));
    if (pmt::is_integer(value) || pmt::is_real(value))
        return pmt::to_double(value);
    return std::nullopt;
}

pmt::pmt_t metadata_of(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) && pmt::is_dict(pmt::car(message)) ? pmt::car(message)
                                                                    : pmt::make_dict();
}

Record record_in(const pmt::pmt_t& message) { return record_from(metadata_of(message), 0); }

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
    for (pmt::pmt_t items = pmt::reverse(dict_of(record)); pmt::is_pair(items);
         items = pmt::cdr(items))
        metadata = pmt::dict_add(metadata, pmt::caar(items), pmt::cdar(items));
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

pmt::pmt_t uhd_time(const Timestamp& time)
{
    require(time.whole_s() >= 0 && time.fraction_s() >= 0 && time.fraction_s() < 1,
            "a time must not be negative, nor beyond any clock");
    return pmt::make_tuple(pmt::from_uint64(time.whole_s()), pmt::from_double(time.fraction_s()));
}

Timestamp timestamp_in(const pmt::pmt_t& time)
{
    constexpr std::uint64_t max_whole_s = std::uint64_t{1} << 60; // leaves room for sums
    return {
        static_cast<std::int64_t>(std::min(pmt::to_uint64(pmt::tuple_ref(time, 0)), max_whole_s)),
        pmt::to_double(pmt::tuple_ref(time, 1))};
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
