// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/samples.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>

namespace gr::chirphop {

/// Named values in a fixed order: what JSON lines, PDU metadata and Python frames are made from.
/// Reading a value as the wrong type throws std::invalid_argument, naming the key.
class CHIRPHOP_API Record
{
public:
    using Value = std::variant<bool, std::int64_t, double, std::string, Bytes>;
    using Field = std::pair<std::string, Value>;

    /// What a key may hold beyond a Value: a record, a list of records, or a list of values.
    struct Nested;

    Record() = default;
    Record(std::initializer_list<Field> fields) : fields_(fields) {}

    /// These add fields, or replace those of the same key.
    void set(const std::string& key, Value value);
    void set_nested(const std::string& key, Nested nested);
    void update(const Record& other);

    Record without(const std::vector<std::string>& keys) const;

    bool has(const std::string& key) const;

    // Without `otherwise`, a missing key throws too.
    double number(const std::string& key, std::optional<double> otherwise = {}) const;
    int integer(const std::string& key, std::optional<int> otherwise = {}) const;
    bool flag(const std::string& key, std::optional<bool> otherwise = {}) const;
    std::string text(const std::string& key,
                     const std::optional<std::string>& otherwise = {}) const;
    Bytes bytes(const std::string& key) const;

    /// Null if the key is missing, or holds a plain value.
    const Nested* find_nested(const std::string& key) const;

    /// The nested fields, which outputs put after the plain ones.
    const std::vector<std::pair<std::string, std::shared_ptr<const Nested>>>& nested() const
    {
        return nested_;
    }

    /// The plain fields.
    auto begin() const { return fields_.begin(); }
    auto end() const { return fields_.end(); }

private:
    const Value* find(const std::string& key) const;

    template <typename Type>
    Type get(const std::string& key, const std::optional<Type>& otherwise, const char* kind) const;

    std::vector<Field> fields_;
    std::vector<std::pair<std::string, std::shared_ptr<const Nested>>> nested_;
};

struct Record::Nested {
    std::variant<Record, std::vector<Record>, std::vector<Value>> content;
};

} // namespace gr::chirphop
