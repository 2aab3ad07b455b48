// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <cstdint>

namespace gr::chirphop::history {

/// Follows a node's frame counter, which may be sent modulo 2^16, to count the frames that are
/// missing.
struct FrameCounter {
    std::int64_t highest = 0;
    std::uint32_t gaps = 0; ///< bit n is set while the frame n before the highest is missing

    /// Returns the change in the number of missed frames, which is -1 for one that has come late.
    std::int64_t take(std::int64_t counter);
};

} // namespace gr::chirphop::history
