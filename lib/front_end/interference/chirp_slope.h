// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"

#include <optional>

namespace gr::chirphop::interference {

/// The slope of the chirp that dominates some samples, in cycles a sample squared.
struct Slope {
    double value;
    double deviation; ///< the standard one
};

/// Measures slopes in stretches of a fixed length. It needs no timing, and no frequency.
class SlopeMeter
{
public:
    static constexpr int length = 512;

    /// Nothing unless one signal of a steady slope is about as strong as all the rest. That slope
    /// may be 0.
    std::optional<Slope> measure(const Sample* samples);

    /// The greatest share of the last measured samples' power that one chirp of this slope holds
    /// over half of them.
    float concentration(double slope);

private:
    dsp::Fft fft_{length};
    dsp::Buffer limited_, products_, spectrum_;
    std::vector<float> powers_;
};

} // namespace gr::chirphop::interference
