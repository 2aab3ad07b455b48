// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "inspect/cutout.h"
#include "receiver/rebuilt_frame.h"

namespace gr::chirphop::inspect {

/// A frame's carrier: what is left of the samples when they are multiplied by the conjugate of the
/// frame as it should be. It is summed in stretches that are just long enough for a clear phase.
class Carrier
{
public:
    /// `drift_hz_s` is a first guess, which lets a weak frame have longer stretches.
    Carrier(const Cutout& cutout, const RebuiltFrame& rebuilt, double snr_db, double drift_hz_s);

    /// `frequency` has the `error_hz` from the cutout's carrier plus `cfo_hz`. `phase` has the
    /// `error_deg` from a carrier with a steady drift, or in a frame that hops from each hop's own,
    /// and the `power_dbfs` that matches the frame. Each point covers whole symbols of `symbol_s`.
    Record report(double symbol_s, double cfo_hz) const;

    /// The frame as it should be, on this carrier, at the cutout's samples.
    const Samples& model() const { return model_; }

private:
    struct Stretch {
        double time_s;
        double turns; ///< unwrapped
        double amplitude;
    };
    /// The stretches from one retuning to the next.
    using Hop = std::vector<Stretch>;

    Hop follow(const Cutout& cutout, std::int64_t first, std::int64_t end, int step);

    std::vector<Hop> hops_;
    Samples model_;
    double drift_hz_s_;
};

} // namespace gr::chirphop::inspect
