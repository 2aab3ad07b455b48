// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/spectra.h"

#include <array>

namespace gr::chirphop::interference {

/// What one of the front end's blocks shows of a channel.
struct BlockView {

    /// The power that the channel would have if it were all as the weaker, or the mean, of its two
    /// guard bands. No wanted signal lies there. Both are 0 if the input holds no guard band.
    float weaker_guard = 0;
    float mean_guard = 0;
    bool has_carrier = false; ///< some bin has stood out in this block and the two before
};

/// The part of interference removal that reads the front end's spectra, where looking costs least.
class Monitor
{
public:
    /// Blocks in which a carrier must show.
    static constexpr int carrier_blocks = 3;

    Monitor(const BlockGrid& grid, const Subband& subband, const WantedSignal& wanted);

    BlockView look_at(const dsp::Buffer& spectrum);

private:
    struct Bins {
        int first;
        int count;
    };

    static float mean_power(const dsp::Buffer& spectrum, const Bins& bins);
    /// The same, and it writes the powers to `out`.
    static float measure(const dsp::Buffer& spectrum, const Bins& bins, float* out);

    Bins band_{}; ///< none if the wanted signal is narrow itself
    std::vector<Bins> guards_;
    float to_channel_power_;
    std::array<std::vector<float>, carrier_blocks> powers_;
    std::array<float, carrier_blocks> means_{};
    int newest_ = 0;
};

} // namespace gr::chirphop::interference
