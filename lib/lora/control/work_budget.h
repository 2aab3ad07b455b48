// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <algorithm>
#include <cstdint>

namespace gr::chirphop::lora {

/// A leaky bucket that bounds the work which one channel wastes on signals that do not decode.
///
/// Work is counted in the chips of the symbols that are demodulated. A failed reading adds its
/// work, and that is taken back if the frame decodes in the end. While the bucket is full, each
/// frame gets only its first attempt, which is all that a clean frame needs.
class WorkBudget
{
public:
    static double work_of(int symbols, int chips) { return symbols * (chips + overhead_chips); }

    /// Negative work is a refund.
    void charge(double work) { level_ = std::clamp(level_ + work, 0.0, 2 * capacity); }

    /// Tells that so many chips of input have come.
    void leak(double chips) { charge(-leak_rate * chips); }

    bool is_spent() const { return level_ > capacity; }

private:
    /// Tracking and decoding a symbol cost about as much as correlating so many chips.
    static constexpr double overhead_chips = 128;
    /// These are what a channel may waste for each chip of its input, and at once: about two
    /// attempts on the longest SF12 frame. More holds out longer in collisions, at more CPU time.
    static constexpr double leak_rate = 16;
    static constexpr double capacity = 5e6;

    double level_ = 0;
};

} // namespace gr::chirphop::lora
