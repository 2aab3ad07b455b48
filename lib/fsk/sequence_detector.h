// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/signal_model.h"

#include <array>

namespace gr::chirphop::fsk {

/// Non-coherent sequence detection: a Viterbi search in which each survivor keeps its own estimate
/// of the carrier. With the matched filter's output z and that estimate r, a branch's metric is
/// |r + z| - |r|, and r becomes forgetting * (r + z), turned by the bit's phase step.
/// A state is two bits and a branch three, since a Gaussian pulse reaches into its neighbours.
class SequenceDetector
{
public:
    struct Result {
        Symbols symbols;
        double end; ///< of the last bit, in samples
    };

    explicit SequenceDetector(double index);

    /// Reads `bits` bits from the time `start` on, in samples that have almost no carrier offset.
    Result detect(const Samples& samples, double start, int bits) const;

    /// The most that it moves its timing from that of the start, in samples: 1400 ppm of the
    /// longest frame. A transceiver's divider can miss a bit rate by far more than its crystal
    /// does.
    static constexpr int max_slip = 3 * oversampling;

private:
    static constexpr int states = 4;
    static constexpr int branches = 2 * states;
    /// Fractions of a sample for which the filters are kept, so that nothing is interpolated.
    static constexpr int fractions = 16;

    using Filter = std::array<Sample, oversampling>;

    /// The matched filters' outputs for the bit that starts at `time`. A branch's number has the
    /// previous bit as its highest, and the next bit as its lowest.
    std::array<Sample, branches> match(const Samples& samples, double time) const;

    double index_;
    std::array<std::array<Filter, branches>, fractions> filters_;
};

} // namespace gr::chirphop::fsk
