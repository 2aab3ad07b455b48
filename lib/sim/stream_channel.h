// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/filters.h"
#include "sim/interferers.h"
#include "sim/multipath.h"

namespace gr::chirphop::sim {

/// A simulation's channel for a stream of any length. The signal keeps its mean power.
class StreamChannel
{
public:
    explicit StreamChannel(const ChannelConfig& config);

    /// Throws std::invalid_argument.
    static void check(const ChannelConfig& config);

    /// A crystal's error makes the result a little shorter or longer.
    Samples pass(Samples samples);

private:
    void shift_carrier(Samples& samples);
    void fade(Samples& samples);

    ChannelConfig config_;
    Random random_;
    std::optional<dsp::Resampler> clock_;
    Multipath paths_;
    Samples echoes_; ///< that reach beyond the samples so far
    double turns_ = 0;
    double drifted_hz_ = 0;
    std::vector<EndlessInterferer> interferers_;
};

} // namespace gr::chirphop::sim
