// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/maths.h"
#include "sim/channel.h"

namespace gr::chirphop::sim {

/// One draw of a fading channel: each path is waves from random directions (Clarke 1968), or a
/// direct one. Its mean power is 1.
class Multipath
{
public:
    /// Samples to each side that a path's delay is interpolated from.
    static constexpr int filter_reach = 8;

    Multipath(const ChannelModel& model, double rate_hz, Random& random);

    /// Fades samples `first` to `end` of a signal that is narrow there, and lies at `offset_hz`.
    void apply(Samples& signal, std::size_t first, std::size_t end, double offset_hz) const;

    /// A signal of any width after all the paths. It is longer by their delays.
    Samples convolve(const Samples& signal) const;

    /// Makes this sample the first of the next signal.
    void advance(std::int64_t samples);

private:
    struct Wave {
        float amplitude;
        double delay_s;
        dsp::Sweep phase;
    };

    Sample gain(std::size_t sample, double offset_hz) const;

    double rate_hz_;
    std::vector<Wave> waves_;
    std::size_t step_; ///< samples between exact gains
};

} // namespace gr::chirphop::sim
