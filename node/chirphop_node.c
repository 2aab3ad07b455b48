// SPDX-License-Identifier: GPL-3.0-or-later

// A Cortex-M0 cannot divide, so nothing here does.

#include "chirphop_node.h"

enum {
    MAX_BYTES = 255,
    MAX_SF = 12,
    CRC_BITS = 16,
    CRC_POLYNOMIAL = 0x1021,
    HEADER_NIBBLES = 5,
    SFUSION_MAX_LENGTH = 63,
    SFUSION_PILOT_BLOCKS = 16, // from one pilot to the next, in version 1
    SFUSION_VERSION_2_MARK = 7
};

// LoRa's whitening sequence starts with 0xFF: x^8 + x^6 + x^5 + x^4 + 1.
static uint8_t next_whitening(uint8_t state)
{
    return (uint8_t)(state << 1 | ((state >> 7 ^ state >> 5 ^ state >> 4 ^ state >> 3) & 1));
}

// Takes the nibbles that are to be on the air, and undoes the transceiver's whitening.
struct writer {
    uint8_t* out;
    size_t bytes; // nibbles beyond these are dropped
    size_t nibbles;
    uint8_t whitening;
};

static void put_nibble(struct writer* writer, unsigned nibble)
{
    const size_t byte = writer->nibbles >> 1;
    if (byte >= writer->bytes)
        return;
    if (writer->nibbles++ & 1) {
        writer->out[byte] ^= (uint8_t)(nibble << 4);
        writer->whitening = next_whitening(writer->whitening);
    } else {
        writer->out[byte] = (uint8_t)(writer->whitening ^ nibble);
    }
}

// Multiplies a CRC's remainder by x, and adds a bit.
static uint16_t crc_shift(uint16_t crc, unsigned bit)
{
    return (uint16_t)((unsigned)crc << 1 ^ bit ^ (crc & 0x8000u ? CRC_POLYNOMIAL : 0));
}

// An SFusion frame's bits: the header, the payload, zeros, and their CRC.
struct sfusion_bits {
    uint32_t header;
    unsigned header_bits;
    const uint8_t* payload;
    unsigned payload_end;
    unsigned crc_start;
    unsigned given;
    uint16_t crc;
};

static unsigned next_bit(struct sfusion_bits* bits)
{
    const unsigned at = bits->given++;
    const unsigned in_payload = at - bits->header_bits;
    unsigned bit = 0;
    if (at < bits->header_bits)
        bit = (unsigned)(bits->header >> (bits->header_bits - 1 - at)) & 1;
    else if (at < bits->payload_end)
        bit = bits->payload[in_payload >> 3] >> (7 - (in_payload & 7)) & 1;
    else if (at >= bits->crc_start)
        bit = bits->crc >> (CRC_BITS - 1);
    bits->crc = crc_shift((uint16_t)(bits->crc ^ bit << (CRC_BITS - 1)), 0);
    return bit;
}

// Superblocks from one pilot to the next, or 0 for a format that does not exist.
static unsigned pilot_interval_of(const struct chirphop_sfusion* format)
{
    const unsigned given = format->pilot_interval;
    if (format->sf < 7 || format->sf > MAX_SF || format->fusion > 5 || format->cr < 5 ||
        format->cr > 8 || given > 32 || (given & (given - 1)) != 0)
        return 0;
    return given ? given : ((SFUSION_PILOT_BLOCKS - 1u) >> format->fusion) + 1;
}

static void start_bits(struct sfusion_bits* bits, const struct chirphop_sfusion* format,
                       const uint8_t* payload, unsigned length)
{
    const unsigned fusion_field = format->pilot_interval ? SFUSION_VERSION_2_MARK : format->fusion;
    bits->header = length << 5 | fusion_field << 2 | (format->cr - 5u);
    bits->header_bits = 11;
    bits->crc = 0xFFFF;
    if (format->pilot_interval) {
        unsigned exponent = 0;
        while (1u << exponent < format->pilot_interval)
            ++exponent;
        bits->header = bits->header << 6 | (unsigned)format->fusion << 3 | exponent;
        bits->header_bits += 6;
        bits->crc = 0xFFFE;
    }
    bits->payload = payload;
    bits->payload_end = bits->header_bits + 8 * length;
    bits->given = 0;
}

static void put_superblock(struct writer* writer, struct sfusion_bits* bits,
                           const struct chirphop_sfusion* format, unsigned has_pilot)
{
    uint16_t words[4];
    for (unsigned word = 0; word < 4; ++word) {
        const unsigned is_pilot = word == 0 && has_pilot;
        words[word] = (uint16_t)(is_pilot ? 3u << (format->sf - 2) : 0);
        for (unsigned bit = 0; !is_pilot && bit < format->sf; ++bit)
            words[word] = (uint16_t)((unsigned)words[word] << 1 | next_bit(bits));
    }
    for (unsigned repeat = 0; repeat < 1u << format->fusion; ++repeat)
        for (unsigned row = 0; row < format->sf; ++row) {
            unsigned nibble = 0;
            for (unsigned word = 0; word < 4; ++word)
                nibble |= (words[word] >> row & 1u) << word;
            put_nibble(writer, nibble);
        }
}

unsigned chirphop_sfusion_preamble(const struct chirphop_sfusion* format)
{
    return format->fusion < 2 ? 8 : 2u << format->fusion;
}

size_t chirphop_sfusion_encode(const struct chirphop_sfusion* format, const uint8_t* payload,
                               size_t length, uint8_t* out, size_t room)
{
    static const uint8_t delimiter[] = {0x9, 0x3, 0xE, 0x4, 0x7, 0xD, 0x2, 0xB, 0x6, 0x8};
    const unsigned interval = pilot_interval_of(format);
    if (interval == 0 || length > SFUSION_MAX_LENGTH)
        return 0;
    struct sfusion_bits bits;
    start_bits(&bits, format, payload, (unsigned)length);
    unsigned superblocks = 0;
    unsigned held = 0;
    for (; held < bits.payload_end + CRC_BITS; ++superblocks)
        held += (superblocks & (interval - 1) ? 4u : 3u) * format->sf;
    bits.crc_start = held - CRC_BITS;

    const size_t nibbles = format->sf - 2 + (superblocks << format->fusion) * format->sf;
    struct writer writer = {out, (nibbles + 1) >> 1, 0, 0xFF};
    if (writer.bytes > MAX_BYTES || writer.bytes > room)
        return 0;
    for (unsigned row = 0; row + 2 < format->sf; ++row)
        put_nibble(&writer, delimiter[row]);
    for (unsigned index = 0; index < superblocks; ++index)
        put_superblock(&writer, &bits, format, (index & (interval - 1)) == 0);
    return writer.bytes;
}

// LoRa's CRC is the payload's remainder, with no zeros appended.
static uint16_t payload_crc(const uint8_t* payload, size_t length)
{
    uint16_t crc = 0;
    for (size_t bit = 0; bit < 8 * length; ++bit)
        crc = crc_shift(crc, payload[bit >> 3] >> (7 - (bit & 7)) & 1);
    return crc;
}

size_t chirphop_spc_xor_encode(unsigned sf, unsigned ldro, const uint8_t* payload, size_t length,
                               uint8_t* out, size_t room)
{
    if (sf < 5 || sf > MAX_SF || length > MAX_BYTES)
        return 0;
    const unsigned in_first_block = (sf < 7 ? sf : sf - 2) - HEADER_NIBBLES;
    const unsigned rows = ldro ? sf - 2 : sf;
    const size_t plain = 2 * length + CRC_BITS / 4;
    size_t data = in_first_block; // these nibbles end with one that tells the padding
    while (data <= plain)
        data += rows;
    struct writer writer = {out, (data + rows) >> 1, 0, 0xFF};
    if (writer.bytes > MAX_BYTES || writer.bytes > room)
        return 0;

    const uint16_t crc = payload_crc(payload, length);
    uint8_t whitening = 0xFF;
    uint8_t parity[MAX_SF];
    unsigned row = 0;
    for (size_t at = 0; at < data; ++at) {
        unsigned nibble = at + 1 == data ? (unsigned)(at - plain) : 0;
        if (at < 2 * length)
            nibble = (unsigned)(payload[at >> 1] ^ whitening) >> (4 * (at & 1)) & 0xF;
        else if (at < plain)
            nibble = crc >> (4 * (at - 2 * length)) & 0xF;
        if (at & 1)
            whitening = next_whitening(whitening);
        put_nibble(&writer, nibble);
        if (at >= in_first_block) {
            parity[row] = (uint8_t)(at < in_first_block + rows ? nibble : parity[row] ^ nibble);
            row = row + 1 < rows ? row + 1 : 0;
        }
    }
    for (row = 0; row < rows; ++row)
        put_nibble(&writer, data > in_first_block ? parity[row] : 0);
    return writer.bytes;
}
