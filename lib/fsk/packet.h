// SPDX-License-Identifier: GPL-3.0-or-later

// The bits of a frame. Its body is what follows the sync word: length, payload and CRC.

#pragma once

#include <gnuradio/chirphop/fsk/format.h>
#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::fsk {

/// Bits as +1 for a one, which is the upper tone, and -1 for a zero.
using Symbols = std::vector<std::int8_t>;

constexpr int sync_bytes = 3;
/// The receiver needs this many bytes of the preamble.
constexpr int min_preamble = 2;

/// A preamble may end in a zero or in a one, according to the transceiver and its settings.
enum class Preamble : std::uint8_t { ends_in_zero = 0xAA, ends_in_one = 0x55 };

constexpr int body_bytes(const Format& format, int payload_bytes)
{
    return 1 + payload_bytes + (format.crc ? 2 : 0);
}

/// The most significant bit of each byte comes first.
Symbols symbols_of(const Bytes& bytes);

/// The reverse, from the symbol `first` to the last whole byte.
Bytes bytes_of(const Symbols& symbols, std::size_t first);

/// The preamble and the sync word.
Bytes head_of(Preamble preamble, int preamble_bytes);

/// Adds the PN9 sequence x^9 + x^5 + 1, from all ones. It is its own inverse.
Bytes whiten_pn9(Bytes bytes);

/// x^16 + x^12 + x^5 + 1 from 0x1D0F, inverted: what Semtech's transceivers call CCITT.
std::uint16_t crc_of(const Bytes& bytes);

/// The body before whitening. The CRC covers the length too, and has its high byte first.
Bytes body_of(const Format& format, const Bytes& payload);

/// All the bytes on the air.
Bytes packet_of(const Format& format, const Bytes& payload);

/// What a frame's record says of its format.
Record keys_of(const Format& format);

} // namespace gr::chirphop::fsk
