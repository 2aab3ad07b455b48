// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/samples.h>

#include <optional>
#include <string>

namespace gr::chirphop {

/// How one of the two numbers of an IQ sample is stored.
struct CHIRPHOP_API SampleFormat {
    enum class Kind { floating, signed_integer, unsigned_integer };

    Kind kind = Kind::floating;
    int bits = 32;
    bool big_endian = false;
    int padding_bits = 0; ///< the highest of the `bits`, which only repeat the sign

    std::size_t sample_bytes() const { return bits / 4; }

    /// As in cf32, cs16, cu8.
    std::string name() const;

    /// Full scale becomes 1.
    void decode(const std::uint8_t* bytes, std::size_t count, Sample* out) const;
    Bytes encode(const Sample* samples, std::size_t count) const;

    bool operator==(const SampleFormat& other) const { return name() == other.name(); }
};

/// The format that a name, a file extension without its dot, or a SigMF datatype stands for.
CHIRPHOP_API std::optional<SampleFormat> sample_format_named(const std::string& name);

/// The same, or std::invalid_argument with the choices.
CHIRPHOP_API SampleFormat parse_sample_format(const std::string& name);

} // namespace gr::chirphop
