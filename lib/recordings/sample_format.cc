// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sample_format.h>

#include <gnuradio/chirphop/names.h>

#include "base/require.h"

#include <volk/volk.h>

#include <cstring>

namespace gr::chirphop {
namespace {

using Kind = SampleFormat::Kind;

template <typename Number>
float from_bits(std::uint64_t bits)
{
    Number number;
    std::memcpy(&number, &bits, sizeof number);
    return static_cast<float>(number);
}

float decode_value(const SampleFormat& format, const std::uint8_t* bytes)
{
    const int size = format.bits / 8;
    std::uint64_t bits = 0;
    for (int index = 0; index < size; ++index)
        bits = bits << 8 | bytes[format.big_endian ? index : size - 1 - index];
    if (format.kind == Kind::floating)
        return size == 4 ? from_bits<float>(bits) : from_bits<double>(bits);
    const std::uint64_t half = std::uint64_t{1} << (format.bits - 1);
    const double level = format.kind == Kind::signed_integer ? static_cast<double>(bits ^ half)
                                                             : static_cast<double>(bits) + 0.5;
    return static_cast<float>((level / static_cast<double>(half) - 1) * (1 << format.padding_bits));
}

std::uint64_t encode_value(const SampleFormat& format, float value)
{
    std::uint64_t bits = 0;
    const double wide = value;
    if (format.kind == Kind::floating && format.bits == 32)
        std::memcpy(&bits, &value, sizeof value);
    else if (format.kind == Kind::floating)
        std::memcpy(&bits, &wide, sizeof wide);
    else if (const double half = std::ldexp(1, format.bits - format.padding_bits - 1);
             format.kind == Kind::signed_integer)
        bits = std::llround(std::clamp(wide, -1.0, 1.0) * (half - 1));
    else
        bits = std::llround((std::clamp(wide, -1.0, 1.0) + 1) * (half - 0.5));
    return bits;
}

} // namespace

std::string SampleFormat::name() const
{
    const std::string used = padding_bits > 0 ? fmt::format("{}in", bits - padding_bits) : "";
    return fmt::format("c{}{}{}{}", "fsu"[static_cast<int>(kind)], used, bits,
                       big_endian ? "_be" : "");
}

void SampleFormat::decode(const std::uint8_t* bytes, std::size_t count, Sample* out) const
{
    auto* values = reinterpret_cast<float*>(out);
    const auto length = static_cast<unsigned>(2 * count);
    const std::string own = name();
    if (own == "cf32")
        std::memcpy(values, bytes, count * sizeof(Sample));
    else if (own == "cs16")
        volk_16i_s32f_convert_32f(values, reinterpret_cast<const std::int16_t*>(bytes), 32768,
                                  length);
    else if (own == "cs8")
        volk_8i_s32f_convert_32f(values, reinterpret_cast<const std::int8_t*>(bytes), 128, length);
    else if (own == "cu8")
        std::transform(bytes, bytes + length, values,
                       [](std::uint8_t byte) { return (static_cast<float>(byte) - 127.5F) / 128; });
    else if (kind == Kind::signed_integer && bits == 32 && !big_endian)
        volk_32i_s32f_convert_32f(values, reinterpret_cast<const std::int32_t*>(bytes),
                                  std::ldexp(1.F, 31 - padding_bits), length);
    else
        for (std::size_t index = 0; index < length; ++index)
            values[index] = decode_value(*this, bytes + index * bits / 8);
}

Bytes SampleFormat::encode(const Sample* samples, std::size_t count) const
{
    Bytes bytes(count * sample_bytes());
    const auto* values = reinterpret_cast<const float*>(samples);
    const int size = bits / 8;
    for (std::size_t index = 0; index < 2 * count; ++index) {
        const std::uint64_t word = encode_value(*this, values[index]);
        for (int byte = 0; byte < size; ++byte)
            bytes[index * size + (big_endian ? size - 1 - byte : byte)] = word >> (8 * byte) & 0xFF;
    }
    return bytes;
}

std::optional<SampleFormat> sample_format_named(const std::string& name)
{
    static const std::vector<std::pair<SampleFormat, std::vector<std::string>>> known{
        {{Kind::floating, 32}, {"cf32", "fc32", "cfile", "complex", "f32", "32fc"}},
        {{Kind::floating, 64}, {"cf64", "fc64"}},
        {{Kind::signed_integer, 32}, {"cs32", "sc32", "ci32"}},
        {{Kind::unsigned_integer, 32}, {"cu32"}},
        {{Kind::signed_integer, 32, false, 8}, {"cs24in32"}},
        {{Kind::signed_integer, 16}, {"cs16", "sc16", "ci16", "c16", "s16", "complex32s"}},
        {{Kind::unsigned_integer, 16}, {"cu16", "complex32u"}},
        {{Kind::signed_integer, 8}, {"cs8", "sc8", "ci8", "c8", "s8", "complex16s"}},
        {{Kind::unsigned_integer, 8}, {"cu8", "uc8", "u8", "complex16u"}}};
    const std::string lower = lower_case(name);
    const std::string base = lower.substr(0, lower.find('_'));
    const std::string order = lower.substr(base.size());
    for (const auto& [format, names] : known)
        if (std::count(names.begin(), names.end(), base) > 0 &&
            (order.empty() || order == "_le" || order == "_be"))
            return SampleFormat{format.kind, format.bits, order == "_be" && format.bits > 8,
                                format.padding_bits};
    return std::nullopt;
}

SampleFormat parse_sample_format(const std::string& name)
{
    if (const std::optional<SampleFormat> format = sample_format_named(name))
        return *format;
    const std::invalid_argument unknown =
        unknown_name("sample format", name,
                     {"cf32", "cs16", "cs8", "cu8", "cf64", "cs32", "cu32", "cu16", "cs24in32"});
    throw std::invalid_argument(unknown.what() + std::string("; add _be for big-endian"));
}

} // namespace gr::chirphop
