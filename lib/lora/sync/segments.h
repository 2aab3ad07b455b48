// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "lora/sync/estimate.h"

#include <boost/container/static_vector.hpp>

namespace gr::chirphop::lora {

/// A known chirp is measured in this many parts, one for each band of its frequency. Their phases
/// show the errors of an estimate; their sizes, the channel's response.
constexpr int bands = 8;

/// The part of a chirp that lies in one band, as an estimate places it.
struct Segment {
    std::int64_t first;
    int count;
    dsp::Sweep sweep; ///< of chirp and carrier together, from `first` on
    int band;
    bool after_fold;
    double share;     ///< of a whole symbol
    double time;      ///< of its middle, in symbols from the anchor
    double frequency; ///< of the chirp at its middle, in cycles a chip
    Sample sum;       ///< its correlation; the sums of a chirp add up to its correlator bin
};

using Segments = boost::container::static_vector<Segment, bands + 1>;

/// Where the segments lie; their sums are left at zero.
Segments place_segments(const Chirp& chirp, const Estimate& at);

Segments measure_segments(const dsp::SampleSource& samples, const Chirp& chirp, const Estimate& at,
                          dsp::Buffer& scratch);

Sample sum_of(const Segments& segments);

/// The power that the segments hold beyond their sum and beyond `noise`, which is that of one bin:
/// what paths, Doppler and errors of the estimate have moved to the bins nearby.
double spread_of(const Segments& segments, double noise);

/// The chirp's amplitude, if its phase is continuous this far.
double magnitude_of(const Segments& segments, Coherence coherence);

} // namespace gr::chirphop::lora
