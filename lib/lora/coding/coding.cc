// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/coding.h"

#include <gnuradio/chirphop/lora/transmitter.h>

#include "base/require.h"
#include "dsp/whitening.h"
#include "lora/coding/long_interleaver.h"

#include <boost/crc.hpp>

namespace gr::chirphop::lora {
namespace {

/// column % rows, without the division: a block has at least three rows.
int diagonal(int column, int rows)
{
    while (column >= rows)
        column -= rows;
    return column;
}

unsigned rotate_right(unsigned word, int by, int width)
{
    return (word >> by | word << (width - by)) & ((1U << width) - 1);
}

/// `rate` is the header's field of three bits: 1 to 4 for 4/5 to 4/8.
Nibbles header_with(int length, int rate, bool crc)
{
    // Equation 17.
    constexpr std::array<unsigned, 5> checks{0xF00, 0x8E1, 0x49A, 0x257, 0x12F};
    const unsigned bits = length << 4 | rate << 1 | crc;
    unsigned checksum = 0;
    for (const unsigned check : checks)
        checksum = checksum << 1 | dsp::parity(bits & check);
    Nibbles nibbles;
    for (int shift = 16; shift >= 0; shift -= 4)
        nibbles.push_back((bits << 8 | checksum) >> shift & 0xF);
    return nibbles;
}

/// The header's field for the coding rate, if its checksum and its reserved bits hold.
std::optional<int> checked_rate(const Nibbles& nibbles)
{
    const int rate = nibbles[2] >> 1;
    const Nibbles expected = header_with(nibbles[0] << 4 | nibbles[1], rate, (nibbles[2] & 1) != 0);
    return std::equal(expected.begin(), expected.end(), nibbles.begin()) ? std::optional(rate)
                                                                         : std::nullopt;
}

/// That field's greatest value for the usual interleaver. Those above are the long one's.
constexpr int max_usual_rate = 4;

} // namespace

unsigned from_gray(unsigned gray)
{
    for (int shift = 1; shift < 16; shift *= 2)
        gray ^= gray >> shift;
    return gray;
}

unsigned Block::generator(int column) const
{
    constexpr std::array<unsigned, 8> hamming{0x1, 0x2, 0x4, 0x8, 0x7, 0xE, 0xB, 0xD};
    return columns == 5 && column == 4 ? 0xF : hamming[column];
}

unsigned Block::column_word(const BlockWords& words, int column) const
{
    unsigned word = 0;
    for (int data = 0; data < 4; ++data)
        word ^= (generator(column) >> data & 1) * words[data];
    return word;
}

int Block::symbol_of(unsigned word, int column) const
{
    return static_cast<int>(from_gray(rotate_right(word, diagonal(column, rows), rows))
                            << (sf - rows));
}

unsigned Block::word_of(int symbol, int column) const
{
    return rotate_right(to_gray(symbol >> (sf - rows)), rows - diagonal(column, rows), rows);
}

BlockWords Block::pack(const std::uint8_t* nibbles, int count) const
{
    BlockWords words{};
    for (int row = 0; row < std::min(rows, count); ++row)
        for (int bit = 0; bit < 4; ++bit)
            words[bit] |= (nibbles[row] >> bit & 1) << row;
    return words;
}

void Block::unpack(const BlockWords& words, Nibbles& nibbles) const
{
    for (int row = 0; row < rows; ++row) {
        std::uint8_t& nibble = nibbles.emplace_back();
        for (int bit = 0; bit < 4; ++bit)
            nibble |= (words[bit] >> row & 1) << bit;
    }
}

void Block::append_symbols(const BlockWords& words, std::vector<int>& symbols) const
{
    for (int column = 0; column < columns; ++column)
        symbols.push_back(symbol_of(column_word(words, column), column));
}

Block first_block(const Format& format)
{
    return {format.sf, format.is_short_sf_form() ? format.sf : format.sf - 2, first_block_symbols};
}

Block later_block(const Format& format)
{
    return {format.sf, format.uses_ldro() ? format.sf - 2 : format.sf, columns_of(format.cr)};
}

Block block_at(const Format& format, std::size_t symbol)
{
    return symbol < first_block_symbols ? first_block(format) : later_block(format);
}

std::vector<Block> blocks_of(const Format& format, int length)
{
    std::vector<Block> blocks{first_block(format)};
    const Block later = later_block(format);
    const int rest = std::max(0, nibble_count(format, length) - blocks.front().rows);
    blocks.insert(blocks.end(), dsp::ceil_div(rest, later.rows), later);
    return blocks;
}

int nibble_count(const Format& format, int length)
{
    return (format.implicit_header ? 0 : header_nibbles) + 2 * length + (format.crc ? 4 : 0);
}

int symbol_count(const Format& format, int length)
{
    if (format.long_interleaver)
        return long_interleaver_symbols(format, length);
    const auto later_blocks = static_cast<int>(blocks_of(format, length).size()) - 1;
    return first_block_symbols + later_blocks * columns_of(format.cr);
}

void check_length(std::int64_t length)
{
    require(length >= 0 && length <= max_payload_bytes,
            "a payload of {} bytes does not fit: a LoRa frame carries 0 to {}", length,
            max_payload_bytes);
}

std::uint16_t payload_crc(const Bytes& payload)
{
    return boost::augmented_crc<16, 0x1021>(payload.data(), payload.size());
}

Nibbles header_of(const HeaderFields& fields)
{
    return header_with(fields.length, columns_of(fields.cr) - 4, fields.crc);
}

std::optional<HeaderFields> parse_header(const Nibbles& nibbles)
{
    const int rate = checked_rate(nibbles).value_or(0);
    if (rate < 1 || rate > max_usual_rate)
        return std::nullopt;
    return HeaderFields{nibbles[0] << 4 | nibbles[1], static_cast<CodingRate>(rate - 1),
                        (nibbles[2] & 1) != 0};
}

bool announces_long_interleaver(const Nibbles& nibbles)
{
    return checked_rate(nibbles).value_or(0) > max_usual_rate;
}

Nibbles frame_nibbles(const Format& format, const Bytes& payload)
{
    Nibbles nibbles;
    if (!format.implicit_header)
        nibbles = header_of({static_cast<int>(payload.size()), format.cr, format.crc});
    Bytes body = whiten(payload);
    if (format.crc) {
        const std::uint16_t crc = payload_crc(payload);
        body.push_back(crc & 0xFF);
        body.push_back(crc >> 8);
    }
    for (const std::uint8_t byte : body) {
        nibbles.push_back(byte & 0xF);
        nibbles.push_back(byte >> 4);
    }
    return nibbles;
}

Contents contents_of(const Format& format, int length, const Nibbles& nibbles)
{
    Bytes body;
    for (int at = format.implicit_header ? 0 : header_nibbles; at < nibble_count(format, length);
         at += 2)
        body.push_back(nibbles[at] | nibbles[at + 1] << 4);
    Contents contents{whiten({body.begin(), body.begin() + length}), 0};
    if (format.crc)
        contents.syndrome = payload_crc(contents.payload) ^ (body[length] | body[length + 1] << 8);
    return contents;
}

std::vector<int> encode(const Format& format, const Bytes& payload)
{
    format.check();
    check_length(static_cast<std::int64_t>(payload.size()));
    const Nibbles nibbles = frame_nibbles(format, payload);
    if (format.long_interleaver)
        return long_interleave(format, nibbles);

    std::vector<int> symbols;
    const auto count = static_cast<int>(nibbles.size());
    int used = 0;
    for (const Block& block : blocks_of(format, static_cast<int>(payload.size()))) {
        block.append_symbols(block.pack(nibbles.data() + used, count - used), symbols);
        used += block.rows;
    }
    return symbols;
}

} // namespace gr::chirphop::lora
