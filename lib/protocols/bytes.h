// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Reading and writing the fields of a packet. Numbers are little-endian, as in all these protocols.

#include <gnuradio/chirphop/samples.h>

#include <stdexcept>
#include <string>

namespace gr::chirphop::protocols {

/// A payload breaks its protocol's rules. The message is for the user, and holds none of its bytes.
struct Malformed : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline void expect(bool condition, const char* otherwise)
{
    if (!condition)
        throw Malformed(otherwise);
}

/// Takes fields from the front of some bytes, and throws Malformed beyond their end.
class ByteReader
{
public:
    explicit ByteReader(Bytes bytes) : bytes_(std::move(bytes)) {}

    std::size_t left() const { return bytes_.size() - next_; }

    Bytes bytes(std::size_t count)
    {
        expect(count <= left(), "it ends too early");
        next_ += count;
        return {bytes_.data() + next_ - count, bytes_.data() + next_};
    }

    Bytes rest() { return bytes(left()); }

    /// Of up to seven bytes.
    std::int64_t number(std::size_t count)
    {
        const Bytes field = bytes(count);
        std::int64_t value = 0;
        for (auto byte = field.rbegin(); byte != field.rend(); ++byte)
            value = value << 8 | *byte;
        return value;
    }

private:
    Bytes bytes_;
    std::size_t next_ = 0;
};

inline Bytes little_endian(std::uint64_t value, std::size_t count)
{
    Bytes bytes(count);
    for (std::uint8_t& byte : bytes) {
        byte = static_cast<std::uint8_t>(value);
        value >>= 8;
    }
    return bytes;
}

inline Bytes joined(std::initializer_list<Bytes> parts)
{
    Bytes all;
    for (const Bytes& part : parts)
        all.insert(all.end(), part.begin(), part.end());
    return all;
}

/// Cut, or padded with zeros.
inline Bytes resized(Bytes bytes, std::size_t count)
{
    bytes.resize(count);
    return bytes;
}

inline Bytes reversed(const Bytes& bytes) { return {bytes.rbegin(), bytes.rend()}; }

inline Bytes bytes_of(const std::string& text) { return {text.begin(), text.end()}; }

inline std::int64_t bits(std::int64_t value, int lowest, int count)
{
    return value >> lowest & ((std::int64_t{1} << count) - 1);
}

inline bool bit(std::int64_t value, int place) { return bits(value, place, 1) != 0; }

} // namespace gr::chirphop::protocols
