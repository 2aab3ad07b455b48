// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"

#include <cstdint>
#include <optional>

namespace gr::chirphop {

/// What a channel's modem wants to hear. All else that stands out is interference to it.
struct WantedSignal {
    double bw_hz;
    double shortest_s;          ///< its shortest frame
    bool is_narrowband = false; ///< it is made of narrow carriers, as LR-FHSS is
    /// The slopes of its slowest and its fastest chirps; both 0 if it has none.
    double slowest_hz_s = 0;
    double fastest_hz_s = 0;
    double reversed_chirps = 0; ///< that it sends in a row against that direction
};

/// The part of the input that a channel takes. It passes +-0.4 rate_hz around its offset, and stops
/// from +-0.5 rate_hz by 70 dB.
struct Subband {
    double offset_hz; ///< from the input's centre
    double rate_hz;
    int antennas = 1; ///< it takes the input's first ones
    /// None: the channel gets its samples with all their interference.
    std::optional<WantedSignal> wanted{};
};

/// How the input is cut into overlapping blocks, for fast convolution by overlap-save.
struct BlockGrid {
    /// A block's margin is this share of it.
    static constexpr int margin_ratio = 16;

    double rate_hz;
    int size;

    /// Short blocks that hold the filters of all these subbands, and if possible need no resampler
    /// for them.
    static BlockGrid fitting(double rate_hz, const std::vector<Subband>& subbands);

    /// Samples at each end of a block that belong to its neighbours.
    int margin() const { return size / margin_ratio; }
    /// Samples from one block to the next.
    int step() const { return size - 2 * margin(); }

    /// A subband's rate, in bins. It is also the samples that the subband has in a block.
    double width_of(const Subband& subband) const { return subband.rate_hz / (rate_hz / size); }
    /// Whether a step holds a whole number of the subband's samples.
    bool divides(const Subband& subband) const;
};

/// One block of the input, conditioned and transformed.
struct BlockSpectrum {
    std::int64_t first_sample = 0; ///< the input sample that follows its leading margin
    std::vector<double> gains;     ///< the factor by which the conditioner has scaled each antenna
    std::vector<dsp::Buffer> antennas;
};

/// Consecutive blocks: what the front end hands to the channels of all modems.
using Spectra = std::vector<BlockSpectrum>;

} // namespace gr::chirphop
