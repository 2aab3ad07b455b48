// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <array>
#include <deque>
#include <optional>

namespace gr::chirphop {

/// Makes raw samples safe to compute with: zeroes NaN and infinities, brings an extreme scale into
/// the range where powers neither overflow nor vanish, and removes a steady DC offset.
class Conditioner
{
public:
    /// The means of the parts of a block.
    using Means = std::array<Sample, 4>;

    // Each block takes these three steps. The first and the last are taken block after block.

    /// The factor for a block with these new samples; 1 for any ordinary recording.
    double choose_gain(const Sample* samples, int count);

    /// Scales the samples and zeroes those that are unusable. The first `overlap` are not new.
    static Means copy(Sample* out, const Sample* in, int count, int overlap, double gain);

    /// The DC offset to subtract from the block.
    Sample follow_offset(const Means& means, double gain);

private:
    Sample steady_offset() const;

    double gain_ = 1;
    std::optional<double> highest_gain_; ///< none before the first signal
    int vanished_blocks_ = 0;
    std::deque<Sample> means_;
    double means_gain_ = 1;
    int blocks_with_offset_ = 0; ///< since it was found
    Sample offset_;
};

} // namespace gr::chirphop
