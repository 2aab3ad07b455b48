// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Chen et al. (2025), sections 5.2 to 5.4: from a packet's chirps to its bytes.

#include "sfusion/coding/coding.h"
#include "sfusion/published/offsets.h"

namespace gr::chirphop::sfusion::chen {

/// The symbols after the SFD that the longest first superblock ends within.
constexpr int longest_first_superblock = 3 + lora::first_block_symbols + (8 << max_fusion);

/// The set S_p of equation 8: the preamble, and the pilots in so many superblocks.
std::vector<int> pilots_of(const Header& header, int superblocks);

/// Equations 3 and 4. `known` has all but the fusion and the coding rate. Nothing if the best
/// header is no more than noise.
std::optional<Header> extract_parameters(Chirps& chirps, const Format& known);

/// The chips from the SFD's start to the frame's end.
int chips_of(const Header& header);

/// The payload, the verdict and the SNR. The blocks are decoded opportunistically, unless
/// `decoding` is hard.
Frame decode_packet(Chirps& chirps, const Header& header, lora::Decoding decoding);

} // namespace gr::chirphop::sfusion::chen
