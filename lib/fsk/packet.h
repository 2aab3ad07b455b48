// SPDX-License-Identifier: GPL-3.0-or-later

// The bits of a frame. Its body is what follows the sync word: length, payload and CRC.

#pragma once

#include <gnuradio/chirphop/fsk/format.h>
#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::fsk {

/// Bits as +1 for a one, which is the upper tone, and -1 for a zero.
using Symbols = std::vector<std::int8_t>;

/// The receiver needs this many bytes of the preamble.
constexpr int min_preamble = 2;

/// A preamble may end in a zero or in a one, according to the transceiver and its settings.
enum class Preamble : std::uint8_t { ends_in_zero = 0xAA, ends_in_one = 0x55 };

/// The bytes before the payload: one, or none if the length is fixed.
inline int length_bytes(const Format& format) { return format.fixed_length ? 0 : 1; }

int body_bytes(const Format& format, int payload_bytes);

/// The most significant bit of each byte comes first.
Symbols symbols_of(const Bytes& bytes);

/// The reverse, from the symbol `first` to the last whole byte.
Bytes bytes_of(const Symbols& symbols, std::size_t first);

/// The preamble and the sync word.
Bytes head_of(const Format& format, Preamble preamble, int preamble_bytes);

/// Whether the sync word only goes on with this preamble, so that nothing marks the frame's start.
bool hides_sync_word(const Format& format, Preamble preamble);

/// Adds the format's whitening sequence. It is its own inverse.
Bytes whiten(const Format& format, Bytes bytes);

/// The body before whitening. The CRC covers the length too.
Bytes body_of(const Format& format, const Bytes& payload);

/// All the bytes on the air.
Bytes packet_of(const Format& format, const Bytes& payload);

/// What a frame's record says of its format.
Record keys_of(const Format& format);

} // namespace gr::chirphop::fsk
