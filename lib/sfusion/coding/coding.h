// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Versions 1 and 2 of the on-air format, as docs/formats.md gives them.

#include <gnuradio/chirphop/sfusion/format.h>

#include "lora/chirp.h"
#include "lora/coding/decoder.h"

namespace gr::chirphop::sfusion {

constexpr int max_pilot_interval = 32;

/// A frame's shape.
struct Header {
    Format format;
    int length = 0;

    lora::Block block() const { return lora::later_block(format.radio()); }
    int superblocks() const;
    bool has_pilot(int superblock) const;

    /// Data chirps, from the delimiter on.
    int chirps() const { return superblocks() * format.repeats() * block().columns; }

    /// As they are sent, in the words after the first pilot.
    std::vector<std::uint8_t> bits() const;
};

/// All that a frame of this spreading factor, fusion and coding rate may have, in either version.
std::vector<Header> possible_headers(const Format& format);

/// The bytes in a frame's superblocks, and whether its CRC and all else that is fixed hold.
std::pair<Bytes, bool> payload_in(const Header& header,
                                  const std::vector<lora::BlockWords>& superblocks);

/// The symbols of a frame's superblocks, each once.
std::vector<int> superblock_symbols(const Header& header, const Bytes& payload);

/// A pilot's fold is in its middle, where it shows the STO best (Chen et al. 2025, section 5.3.2).
constexpr int pilot_symbol(int chips) { return chips / 2; }

/// The eight chirps of a delimiter, which follow LoRa's SFD.
std::vector<lora::Chirp> delimiter_chirps(const Format& format);

/// All the chirps of a frame.
std::vector<lora::Chirp> frame_chirps(const Format& format, const Bytes& payload);

/// The header in the first superblock, if one fits `format`, and its LLR against noise. The soft
/// symbols are those of the repeats together.
std::optional<std::pair<Header, double>>
read_header(const Format& format, const lora::SoftSymbols& symbols, lora::Decoding decoding);

lora::Decoded decode(const Header& header, const lora::SoftSymbols& symbols,
                     lora::Decoding decoding);

} // namespace gr::chirphop::sfusion
