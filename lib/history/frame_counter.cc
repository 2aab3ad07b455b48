// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/frame_counter.h"

namespace gr::chirphop::history {
namespace {

/// LoRaWAN 1.0's MAX_FCNT_GAP. A counter that steps further has started again.
constexpr std::int64_t max_step = 16384;
/// A step through zero is far more often a restart than such a loss.
constexpr std::int64_t max_wrapping_step = 256;
constexpr std::int64_t window = 32;
/// A counter that steps back to below this has started again, and is no repeat.
constexpr std::int64_t first_counts = 2;

} // namespace

std::int64_t FrameCounter::take(std::int64_t counter)
{
    const std::int64_t step = static_cast<std::uint16_t>(counter - highest);
    const std::int64_t back = static_cast<std::uint16_t>(highest - counter);
    if (step >= 1 && step <= (counter > highest ? max_step : max_wrapping_step)) {
        gaps = step < window ? gaps << step | ((1U << step) - 2) : ~1U;
        highest = counter;
        return step - 1;
    }
    if (back < window && (gaps >> back & 1) != 0) {
        gaps &= ~(1U << back);
        return -1;
    }
    if (back >= window || (back > 0 && counter < first_counts))
        *this = {counter};
    return 0;
}

} // namespace gr::chirphop::history
