// SPDX-License-Identifier: GPL-3.0-or-later

#include "recordings/pmt_reader.h"

#include <array>
#include <cstring>

namespace gr::chirphop {
namespace {

/// Each value starts with one of these (pmt/pmt_serial_tags.h). Numbers are big-endian.
enum class Tag : std::uint8_t {
    true_value,
    false_value,
    symbol,
    int32,
    real,
    complex,
    null,
    pair,
    vector,
    dictionary,
    uniform_vector,
    uint64,
    tuple,
    int64
};

/// Of a uniform vector's items: u8, s8, u16, s16, u32, s32, u64, s64, f32, f64, c32, c64.
constexpr std::array<std::uint64_t, 12> item_bytes{1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16};

/// Once it has failed, it gives only zeros.
class PmtReader
{
public:
    explicit PmtReader(const Bytes& bytes) : bytes_(bytes) {}

    /// A list of pairs. Its links are tagged as pairs up to GNU Radio 3.8, and since as
    /// dictionaries.
    std::optional<PmtDictionary> dictionary()
    {
        PmtDictionary found;
        for (Tag link = tag(); link != Tag::null; link = tag()) {
            if ((link != Tag::dictionary && link != Tag::pair) || tag() != Tag::pair)
                return std::nullopt;
            const std::string key = name();
            if (key == "rx_time")
                found.rx_time = time();
            else if (const std::optional<double> value = number())
                found.numbers.emplace(key, *value);
        }
        found.bytes = place_;
        return found;
    }

private:
    bool advance(std::uint64_t count)
    {
        has_failed_ = has_failed_ || count > bytes_.size() - place_;
        place_ += has_failed_ ? 0 : count;
        return !has_failed_;
    }

    std::uint64_t integer(std::size_t size)
    {
        std::uint64_t value = 0;
        if (advance(size))
            for (std::size_t index = place_ - size; index < place_; ++index)
                value = value << 8 | bytes_[index];
        return value;
    }

    Tag tag() { return static_cast<Tag>(integer(1)); }

    /// Empty if the next value is not a symbol.
    std::string name()
    {
        if (const Tag kind = tag(); kind != Tag::symbol) {
            skip(kind);
            return {};
        }
        const std::size_t size = integer(2);
        if (!advance(size))
            return {};
        return {bytes_.data() + place_ - size, bytes_.data() + place_};
    }

    /// Nothing if the next value is not a number.
    std::optional<double> number()
    {
        switch (const Tag kind = tag()) {
        case Tag::true_value:
            return 1;
        case Tag::false_value:
            return 0;
        case Tag::int32:
            return static_cast<std::int32_t>(integer(4));
        case Tag::int64:
            return static_cast<double>(static_cast<std::int64_t>(integer(8)));
        case Tag::uint64:
            return static_cast<double>(integer(8));
        case Tag::real: {
            const std::uint64_t bits = integer(8);
            double value = 0;
            std::memcpy(&value, &bits, sizeof value);
            return value;
        }
        default:
            skip(kind);
            return std::nullopt;
        }
    }

    /// Nothing unless the next value is a tuple of whole seconds and a fraction.
    std::optional<Timestamp> time()
    {
        constexpr double max_s = 1e15; // more is no time
        if (const Tag kind = tag(); kind != Tag::tuple) {
            skip(kind);
            return std::nullopt;
        }
        const std::uint64_t parts = integer(4);
        std::array<double, 2> seconds{NAN, NAN};
        for (std::uint64_t part = 0; part < parts && !has_failed_; ++part)
            seconds[part % 2] = number().value_or(NAN);
        if (parts == 2 && std::abs(seconds[0]) + std::abs(seconds[1]) < max_s)
            return Timestamp(seconds[0]) + seconds[1];
        return std::nullopt;
    }

    /// A value whose tag has been read, with all that is nested in it.
    void skip(Tag kind)
    {
        for (std::uint64_t left = skip_own_bytes(kind); left > 0 && !has_failed_; --left)
            left += skip_own_bytes(tag());
    }

    /// Returns how many values are nested directly in this one.
    std::uint64_t skip_own_bytes(Tag kind)
    {
        switch (kind) {
        case Tag::pair:
        case Tag::dictionary:
            return 2;
        case Tag::vector:
        case Tag::tuple:
            return integer(4);
        case Tag::true_value:
        case Tag::false_value:
        case Tag::null:
            break;
        case Tag::symbol:
            advance(integer(2));
            break;
        case Tag::int32:
            advance(4);
            break;
        case Tag::real:
        case Tag::uint64:
        case Tag::int64:
            advance(8);
            break;
        case Tag::complex:
            advance(16);
            break;
        case Tag::uniform_vector:
            skip_uniform_vector();
            break;
        default:
            has_failed_ = true;
        }
        return 0;
    }

    void skip_uniform_vector()
    {
        const std::uint64_t type = integer(1) & 0x7F; // the highest bit gives the byte order
        const std::uint64_t items = integer(4);
        const std::uint64_t padding = integer(1);
        advance(type < item_bytes.size() ? padding + items * item_bytes[type] : UINT64_MAX);
    }

    const Bytes& bytes_;
    std::size_t place_ = 0;
    bool has_failed_ = false;
};

} // namespace

std::optional<double> PmtDictionary::number(const std::string& key) const
{
    const auto found = numbers.find(key);
    return found == numbers.end() ? std::nullopt : std::optional(found->second);
}

std::optional<PmtDictionary> read_pmt_dictionary(const Bytes& bytes)
{
    return PmtReader(bytes).dictionary();
}

} // namespace gr::chirphop
