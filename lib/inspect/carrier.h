// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "inspect/cutout.h"
#include "receiver/rebuilt_frame.h"

namespace gr::chirphop::inspect {

/// What is known of a frame before its carrier is measured.
struct CarrierGuess {
    double symbol_s;
    double snr_db;
    double cfo_hz; ///< by which the cutout's carrier lies from the channel's centre
    double drift_hz_s;
};

/// A frame's carrier: what is left of the samples when they are multiplied by the conjugate of the
/// frame as it should be. It is summed in stretches that are just long enough for a clear phase.
class Carrier
{
public:
    struct Stretch {
        std::int64_t first; ///< sample
        double time_s;
        double turns; ///< unwrapped
        double amplitude;
        bool is_lost; ///< it does not match the frame, so its phase is only a prediction
    };
    using Stretches = std::vector<Stretch>;

    Carrier(const Cutout& cutout, const RebuiltFrame& rebuilt, const CarrierGuess& guess);

    /// `frequency` has the `error_hz` from the channel's centre. `phase` has the `error_deg` from a
    /// steady drift, or in a frame that hops from each hop's own frequency. `matched` has the
    /// `power_dbfs` of the frame itself. Each point covers whole symbols.
    Record report() const;

    /// The frame as it should be, on this carrier, at the cutout's samples. An echo makes the phase
    /// beat within each symbol, so the model gets its mean over one.
    Samples model() const;

private:
    Stretches follow(const Cutout& cutout, std::int64_t first, std::int64_t end) const;
    /// A hop in about so many parts of the frame, each of whole symbols and at least so many
    /// stretches.
    std::vector<Stretches> spans_of(const Stretches& hop, double parts, int min_stretches) const;
    std::vector<Record> frequencies() const;

    CarrierGuess guess_;
    Samples model_; ///< with only the drift that was guessed
    int step_ = 0;  ///< the samples in a stretch
    double stretch_s_ = 0;
    std::vector<Stretches> hops_; ///< from one retuning to the next
};

} // namespace gr::chirphop::inspect
