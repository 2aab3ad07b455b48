// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "dsp/packed.h"

namespace gr::chirphop::lora {

/// A channel at one sample a chip, as the detectors read it.
///
/// Several antennas are whitened block by block, by the covariance of all that the block holds. An
/// interferer from one direction is then left in one stream only, and the antennas' scales and
/// noise levels no longer matter. A strong frame is scaled down, but stays far above the threshold.
class ChipStreams
{
public:
    /// `antennas` hold two samples a chip.
    explicit ChipStreams(const std::vector<dsp::History>& antennas);

    /// Makes the chips of the samples that have been added.
    void extend();

    /// Makes the chips again that depend on these samples.
    void renew(std::int64_t first_sample, std::int64_t end_sample);

    void forget_before(std::int64_t sample);

    const std::vector<dsp::PackedHistory>& chips() const { return chips_; }

private:
    /// Makes the chips of this range.
    void make(std::int64_t first_chip, std::int64_t end_chip);
    /// Leaves the first of them in made_, and returns their number.
    int make_some(std::int64_t first_chip, std::int64_t end_chip);

    const std::vector<dsp::History>& antennas_;
    int block_; ///< the ranges that are made are multiples of this
    std::vector<dsp::PackedHistory> chips_;
    std::vector<Samples> made_, whitened_;
    dsp::Buffer scratch_;
};

} // namespace gr::chirphop::lora
