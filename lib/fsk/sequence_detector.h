// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/matched_filters.h"

namespace gr::chirphop::fsk {

/// A Viterbi search in which each survivor keeps its own estimate of the carrier. With the matched
/// filter's output z and that estimate r, a branch's metric is |r + z| - |r|, and r becomes
/// forgetting * (r + z), turned by the bit's phase step. Non-coherent detection forgets at once, so
/// its metric is |z|. A state is two bits.
class SequenceDetector
{
public:
    struct Result {
        Symbols symbols;
        std::vector<float> amplitudes; ///< each symbol's metric
        double end;                    ///< of the last bit, in samples
        std::optional<double> clock_ppm;
    };

    SequenceDetector(const Keying& keying, int oversampling, Detection detection);

    /// Reads `bits` bits from the time `start` on, in samples that have almost no carrier offset.
    /// They must reach a bit further than BitClock::max_slip() to each side.
    Result detect(const Samples& samples, double start, int bits) const;

private:
    /// By how much this branch comes after `time`, in bits, from the filter's output a little
    /// before and after.
    double early_late_error(const Samples& samples, double time, int branch) const;

    double index_;
    int oversampling_;
    Detection detection_;
    MatchedFilters filters_;
};

} // namespace gr::chirphop::fsk
