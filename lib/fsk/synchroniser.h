// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/marker_fit.h"
#include "fsk/marker_search.h"

#include <optional>

namespace gr::chirphop::fsk {

/// What a marker tells of its frame.
struct Sync {
    Preamble preamble;
    Keying keying;
    std::int64_t sample; ///< the one nearest to the marker's start
    double sto;          ///< from that sample to the start, in samples
    double cfo;          ///< in turns a sample
    Samples gains;       ///< of each antenna
    Samples weights;     ///< for maximum-ratio combining
};

/// Fits the marker's waveform in time and frequency. For non-coherent detection, it first fits the
/// deviation and the pulse shape too.
class Synchroniser
{
public:
    Synchroniser(const SignalModel& model, Detection detection);

    /// Nothing if the marker fits too badly.
    std::optional<Sync> fit(const std::deque<dsp::History>& antennas, const Candidate& candidate);

private:
    /// The one that fits best, of those near the nominal one.
    Keying best_keying(const std::deque<dsp::History>& antennas, const Candidate& candidate);

    SignalModel model_;
    Detection detection_;
    MarkerFit fit_;
    Samples ending_in_zero_, ending_in_one_; ///< the markers, with the nominal keying
};

} // namespace gr::chirphop::fsk
