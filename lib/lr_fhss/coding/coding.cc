// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/coding.h"

#include "base/require.h"
#include "dsp/whitening.h"
#include "lr_fhss/coding/hopping.h"

#include <boost/crc.hpp>

#include <string_view>

namespace gr::chirphop::lr_fhss {
namespace {

constexpr int crc_bits = 16;
constexpr int tail_bits = 6;

void append(Bits& bits, std::uint32_t value, int width)
{
    for (int shift = width - 1; shift >= 0; --shift)
        bits.push_back(value >> shift & 1);
}

int number_in(const Bits& bits, int first, int width)
{
    return std::accumulate(&bits[first], &bits[first] + width, 0,
                           [](int sum, int bit) { return sum << 1 | bit; });
}

template <int Width>
void append_crc(Bits& bits, std::uint16_t polynomial)
{
    boost::crc_basic<Width> crc(polynomial, (1 << Width) - 1);
    for (const std::uint8_t bit : bits)
        crc.process_bit(bit != 0);
    append(bits, crc.checksum(), Width);
}

std::uint8_t swap_nibbles(std::uint8_t byte) { return (byte << 4 | byte >> 4) & 0xFF; }

/// The input bit that is sent at each place: a table is filled by rows, and read by columns.
std::vector<int> interleaver(int count)
{
    const auto side = static_cast<int>(std::ceil(std::sqrt(count)));
    std::vector<int> order;
    for (int first = 0; first < side / 2; ++first)
        for (int column = first; column < 2 * side; column += side / 2)
            for (int bit = column; bit < count; bit += 2 * side)
                order.push_back(bit);
    return order;
}

std::vector<int> unpunctured(CodingRate cr, int length)
{
    constexpr std::array<std::string_view, 4> patterns{"110010100010100", "110010", "110", "111"};
    const std::string_view pattern = patterns[static_cast<int>(cr)];
    std::vector<int> kept;
    for (int bit = 0; bit < payload_coded_bits(length); ++bit)
        if (pattern[bit % pattern.size()] == '1')
            kept.push_back(bit);
    return kept;
}

} // namespace

const ConvolutionalCode& header_code()
{
    static const ConvolutionalCode code(4, {0b11101, 0b10011}, true);
    return code;
}

const ConvolutionalCode& payload_code()
{
    static const ConvolutionalCode code(tail_bits, {0b1101101, 0b1001111, 0b1010111}, false);
    return code;
}

Bits bits_of(std::uint32_t value, int width)
{
    Bits bits;
    append(bits, value, width);
    return bits;
}

Bits hard_bits(const SoftBits& soft)
{
    Bits bits(soft.size());
    std::transform(soft.begin(), soft.end(), bits.begin(), [](float value) { return value > 0; });
    return bits;
}

Bits header_message(const Header& header)
{
    const Format& format = header.format;
    Bits bits = bits_of(header.length, 8);
    append(bits, 0, 3); // GMSK, the only modulation
    append(bits, static_cast<int>(format.cr), 2);
    append(bits, static_cast<int>(format.grid), 1);
    append(bits, format.hopping ? 1 : 0, 1);
    append(bits, width_code(format.bw_hz), 4);
    append(bits, format.hop_sequence_id, 9);
    append(bits, header.countdown, 2);
    append(bits, 0, 2);
    append_crc<8>(bits, 0x2F);
    return bits;
}

std::optional<Header> parse_header(const Bits& message)
{
    const std::size_t code = number_in(message, 15, 4);
    if (code >= width_channels.size())
        return std::nullopt;
    const Header header{{static_cast<CodingRate>(number_in(message, 11, 2)), 1,
                         static_cast<Grid>(message[13]), width_channels[code] * bit_rate,
                         message[14] != 0, number_in(message, 19, 9)},
                        number_in(message, 0, 8),
                        number_in(message, 28, 2)};
    if (header_message(header) != message)
        return std::nullopt;
    try {
        header.format.check();
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
    const bool fits = header.length >= 1 && header.length <= header.format.max_payload_bytes();
    return fits ? std::optional(header) : std::nullopt;
}

SoftBits known_header_bits()
{
    SoftBits known(header_message_bits);
    for (const int bit : {8, 9, 10, 30, 31})
        known[bit] = -known_llr;
    return known;
}

const std::vector<int>& header_places()
{
    static const auto places = [] {
        std::vector<int> of_bit(header_coded_bits);
        int place = guard_bits;
        for (const int bit : interleaver(header_coded_bits)) {
            place += place == sync_start ? sync_bits : 0;
            of_bit[bit] = place++;
        }
        return of_bit;
    }();
    return places;
}

Bits header_block(const Header& header)
{
    Bits block(sync_start);
    append(block, header.format.sync_word, sync_bits);
    block.resize(header_bits);
    const Bits coded = header_code().encode(header_message(header));
    for (int bit = 0; bit < header_coded_bits; ++bit)
        block[header_places()[bit]] = coded[bit];
    return block;
}

Bits payload_message(const Bytes& payload)
{
    Bits bits;
    for (const std::uint8_t byte : whiten(payload))
        append(bits, swap_nibbles(byte), 8);
    append_crc<crc_bits>(bits, 0x755B);
    append(bits, 0, tail_bits);
    return bits;
}

std::pair<Bytes, bool> parse_payload(const Bits& message)
{
    Bytes whitened;
    for (int first = 0; first + crc_bits + tail_bits < static_cast<int>(message.size()); first += 8)
        whitened.push_back(swap_nibbles(number_in(message, first, 8)));
    const Bytes payload = whiten(whitened);
    return {payload, payload_message(payload) == message};
}

int payload_coded_bits(int length) { return 3 * (8 * length + crc_bits + tail_bits); }

std::vector<int> payload_order(CodingRate cr, int length)
{
    const std::vector<int> kept = unpunctured(cr, length);
    std::vector<int> order = interleaver(static_cast<int>(kept.size()));
    for (int& bit : order)
        bit = kept[bit];
    return order;
}

std::vector<int> fragment_sizes(CodingRate cr, int length)
{
    constexpr std::array<int, 4> kept_of_thirty{12, 15, 20, 30};
    std::vector<int> sizes;
    for (int rest =
             dsp::ceil_div(payload_coded_bits(length) * kept_of_thirty[static_cast<int>(cr)], 30);
         rest > 0; rest -= fragment_data_bits)
        sizes.push_back(guard_bits + std::min(rest, fragment_data_bits));
    return sizes;
}

int frame_bits(const Format& format, int length)
{
    const std::vector<int> sizes = fragment_sizes(format.cr, length);
    return std::accumulate(sizes.begin(), sizes.end(), format.headers * header_bits);
}

std::vector<Hop> encode(const Format& format, const Bytes& payload)
{
    format.check();
    require(!payload.empty() &&
                payload.size() <= static_cast<std::size_t>(format.max_payload_bytes()),
            "a payload of {} bytes does not fit: at rate {} with {} header(s), an LR-FHSS frame "
            "carries 1 to {}",
            payload.size(), name_of(format.cr), format.headers, format.max_payload_bytes());
    const auto length = static_cast<int>(payload.size());
    const std::vector<int> order = payload_order(format.cr, length);
    const std::vector<double> offsets =
        hop_offsets(format, static_cast<int>(fragment_sizes(format.cr, length).size()));

    std::vector<Hop> hops;
    auto offset = offsets.begin() + max_headers - format.headers;
    for (int countdown = format.headers - 1; countdown >= 0; --countdown)
        hops.push_back({header_block({format, length, countdown}), *offset++ * bit_rate});
    const Bits coded = payload_code().encode(payload_message(payload));
    for (std::size_t sent = 0; sent < order.size(); ++sent) {
        if (sent % fragment_data_bits == 0)
            hops.push_back({Bits(guard_bits), *offset++ * bit_rate});
        hops.back().bits.push_back(coded[order[sent]]);
    }
    return hops;
}

} // namespace gr::chirphop::lr_fhss
