// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/signal_model.h"

#include <array>

namespace gr::chirphop::fsk {

/// A bit's waveform depends on its two neighbours, since a Gaussian pulse reaches into them. A
/// branch is these three bits, with the previous one highest and the next one lowest.
constexpr int branches = 8;

/// The symbol of a number's lowest bit.
constexpr std::int8_t symbol_of(int bits) { return (bits & 1) != 0 ? 1 : -1; }

/// A filter of one bit's length for each branch.
class MatchedFilters
{
public:
    MatchedFilters(const Keying& keying, int oversampling);

    /// Their outputs for the bit that starts at `time`, in samples.
    std::array<Sample, branches> match(const Samples& samples, double time) const;

private:
    /// One sample of all the filters, laid out for vector instructions.
    struct Tap {
        std::array<float, branches> real, imag;
    };

    int oversampling_;
    int fractions_; ///< of a sample, for which filters are kept so that nothing is interpolated
    std::vector<Tap> taps_;
};

} // namespace gr::chirphop::fsk
