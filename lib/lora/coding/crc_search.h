// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/coding/block_decoder.h"

#include <functional>

namespace gr::chirphop::lora {

/// One choice for each block, and how reliable the whole is.
struct CrcMatch {
    std::vector<int> choices;
    double error_probability = 1; ///< that the frame is wrong, given that its CRC holds
    double probability = 0; ///< of these choices before the CRC is known; 0 if nothing matches
    double rivals = 0;      ///< the same for all else that would pass the CRC
};

/// The `rivals` of a frame that has not been searched at all.
double unsearched_rivals();

/// How a block's choice changes the CRC's syndrome, compared with its first choice.
using SyndromeChange = std::function<std::uint16_t(std::size_t block, const BlockWords& words)>;

/// The likeliest combination of choices whose CRC holds, given the `syndrome` of the first choices.
///
/// LoRa's CRC does not see an error that hits the last two bytes and the CRC alike, and the
/// interleaver makes just such errors. So the search goes on past the first match, and weighs it
/// against the other matches and against the chance of a match by luck.
CrcMatch search_by_crc(const std::vector<BlockList>& lists, std::uint16_t syndrome,
                       const SyndromeChange& change);

} // namespace gr::chirphop::lora
