// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The bit-level layers of an LR-FHSS frame.

#include "lr_fhss/coding/convolutional.h"

#include <optional>

namespace gr::chirphop::lr_fhss {

constexpr int guard_bits = 2;
constexpr int header_message_bits = 40;
constexpr int header_coded_bits = 80;
constexpr int sync_bits = 32;
constexpr int sync_start = guard_bits + header_coded_bits / 2;
constexpr int header_bits = guard_bits + header_coded_bits + sync_bits;
constexpr int fragment_data_bits = 48;
constexpr int fragment_bits = guard_bits + fragment_data_bits;

/// What one header block says. `format.headers` is not in it.
struct Header {
    Format format;
    int length = 0;
    int countdown = 0; ///< header blocks still to come
};

const ConvolutionalCode& header_code();
const ConvolutionalCode& payload_code();

Bits bits_of(std::uint32_t value, int width);
Bits hard_bits(const SoftBits& soft);

/// With its CRC.
Bits header_message(const Header& header);

/// Nothing if the CRC fails, or if no radio could have sent it.
std::optional<Header> parse_header(const Bits& message);

/// The soft values of those bits of a header's message that are always zero.
SoftBits known_header_bits();

/// For each coded bit of a header, its place in the block.
const std::vector<int>& header_places();

Bits header_block(const Header& header);

/// Whitened, with CRC and tail.
Bits payload_message(const Bytes& payload);

/// The payload, and whether its CRC holds.
std::pair<Bytes, bool> parse_payload(const Bits& message);

/// The coded bits of a payload before puncturing.
int payload_coded_bits(int length);

/// For each payload bit in the order sent, which of those it is.
std::vector<int> payload_order(CodingRate cr, int length);

/// The bits of each fragment, guards included.
std::vector<int> fragment_sizes(CodingRate cr, int length);
int frame_bits(const Format& format, int length);

} // namespace gr::chirphop::lr_fhss
