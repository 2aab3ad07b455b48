// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The bit-level layers of a LoRa frame: Xu, Tong, Xie and Wang (2022), section 4.

#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/samples.h>

#include <optional>

namespace gr::chirphop::lora {

using Nibbles = std::vector<std::uint8_t>;

constexpr int header_nibbles = 5;
constexpr int first_block_symbols = 8;
constexpr int crc_bits = 16;

/// The data of an interleaver block, by column: bit r of word c is bit c of nibble r. Each parity
/// column is then an XOR of whole words.
using BlockWords = std::array<std::uint16_t, 4>;

/// An interleaver block: `rows` Hamming codewords, sent as one symbol for each bit position.
struct Block {
    int sf;
    int rows;
    int columns; ///< 4 to 8

    /// The step between the values that its symbols take.
    int stride() const { return 1 << (sf - rows); }

    /// The data words that this column sums, as a bit mask.
    unsigned generator(int column) const;
    unsigned column_word(const BlockWords& words, int column) const;

    /// Undoes the diagonal and the Gray code, and the reverse.
    int symbol_of(unsigned word, int column) const;
    unsigned word_of(int symbol, int column) const;

    BlockWords pack(const std::uint8_t* nibbles, int count) const;
    void unpack(const BlockWords& words, Nibbles& nibbles) const;
    void append_symbols(const BlockWords& words, std::vector<int>& symbols) const;
};

constexpr int columns_of(CodingRate cr)
{
    return cr == CodingRate::cr4_4 ? 4 : 5 + static_cast<int>(cr);
}
constexpr unsigned to_gray(unsigned value) { return value ^ value >> 1; }
unsigned from_gray(unsigned gray);

Block first_block(const Format& format);
Block later_block(const Format& format);
Block block_at(const Format& format, std::size_t symbol);
std::vector<Block> blocks_of(const Format& format, int length);

/// Header, payload and CRC, without padding.
int nibble_count(const Format& format, int length);
int symbol_count(const Format& format, int length);

/// Throws std::invalid_argument unless a frame can carry this many bytes.
void check_length(std::int64_t length);

/// The payload, as a polynomial, modulo x^16 + x^12 + x^5 + 1. No zeros are appended, so the last
/// two bytes are only XORed in.
std::uint16_t payload_crc(const Bytes& payload);

struct HeaderFields {
    int length;
    CodingRate cr;
    bool crc;
};

Nibbles header_of(const HeaderFields& fields);

/// Nothing if the checksum, the reserved bits or the coding rate are wrong.
std::optional<HeaderFields> parse_header(const Nibbles& nibbles);

/// Whether this is a valid header but for its coding rate, which is one of the long interleaver's.
bool announces_long_interleaver(const Nibbles& nibbles);

/// All that the blocks carry: header, whitened payload and CRC.
Nibbles frame_nibbles(const Format& format, const Bytes& payload);

/// The inverse of frame_nibbles(). `syndrome` is zero if the CRC holds, or if there is none.
struct Contents {
    Bytes payload;
    std::uint16_t syndrome;
};
Contents contents_of(const Format& format, int length, const Nibbles& nibbles);

} // namespace gr::chirphop::lora
