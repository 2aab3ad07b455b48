// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/record.h>

#include "base/require.h"

#include <algorithm>

namespace gr::chirphop {

namespace {

template <typename Fields>
void erase_key(Fields& fields, const std::string& key)
{
    fields.erase(std::remove_if(fields.begin(), fields.end(),
                                [&](const auto& field) { return field.first == key; }),
                 fields.end());
}

} // namespace

bool Record::has(const std::string& key) const
{
    return find(key) != nullptr || find_nested(key) != nullptr;
}

const Record::Nested* Record::find_nested(const std::string& key) const
{
    for (const auto& [name, nested] : nested_)
        if (name == key)
            return nested.get();
    return nullptr;
}

void Record::set_nested(const std::string& key, Nested nested)
{
    erase_key(fields_, key);
    erase_key(nested_, key);
    nested_.emplace_back(key, std::make_shared<const Nested>(std::move(nested)));
}

const Record::Value* Record::find(const std::string& key) const
{
    for (const Field& field : fields_)
        if (field.first == key)
            return &field.second;
    return nullptr;
}

void Record::set(const std::string& key, Value value)
{
    for (Field& field : fields_)
        if (field.first == key) {
            field.second = std::move(value);
            return;
        }
    erase_key(nested_, key);
    fields_.emplace_back(key, std::move(value));
}

void Record::update(const Record& other)
{
    for (const auto& [key, value] : other)
        set(key, value);
    for (const auto& [key, nested] : other.nested_)
        set_nested(key, *nested);
}

Record Record::without(const std::vector<std::string>& keys) const
{
    Record rest = *this;
    for (const std::string& key : keys) {
        erase_key(rest.fields_, key);
        erase_key(rest.nested_, key);
    }
    return rest;
}

template <typename Type>
Type Record::get(const std::string& key, const std::optional<Type>& otherwise,
                 const char* kind) const
{
    const Value* value = find(key);
    if (value == nullptr && otherwise)
        return *otherwise;
    require(value != nullptr, "the key '{}' is missing", key);
    require(std::holds_alternative<Type>(*value), "the key '{}' must hold {}", key, kind);
    return std::get<Type>(*value);
}

double Record::number(const std::string& key, std::optional<double> otherwise) const
{
    if (const auto* whole = std::get_if<std::int64_t>(find(key)))
        return static_cast<double>(*whole);
    const double value = get(key, otherwise, "a number");
    require(std::abs(value) < 1e18, "the key '{}' must hold a finite number", key);
    return value;
}

int Record::integer(const std::string& key, std::optional<int> otherwise) const
{
    const double value = number(key, otherwise);
    require(value == std::round(value) && std::abs(value) < 2e9,
            "the key '{}' must hold a whole number", key);
    return static_cast<int>(value);
}

bool Record::flag(const std::string& key, std::optional<bool> otherwise) const
{
    return get(key, otherwise, "true or false");
}

std::string Record::text(const std::string& key, const std::optional<std::string>& otherwise) const
{
    return get(key, otherwise, "text");
}

Bytes Record::bytes(const std::string& key) const { return get<Bytes>(key, {}, "bytes"); }

} // namespace gr::chirphop
