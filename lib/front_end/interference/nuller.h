// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/spatial.h"
#include "front_end/interference/filter.h"

namespace gr::chirphop::interference {

/// The blanker's weighting, for several antennas: a click or burst is weighted down only in the
/// direction that it comes from, so a frame from elsewhere stays.
///
/// With R for the covariance between the bursts and B for that within one, x becomes R B^-1 x. A
/// receiver's beam h' R^-1 then gives h' B^-1 x, which is the best that there is within the burst.
/// For one antenna, R / B is the blanker's weight.
class Nuller
{
public:
    explicit Nuller(int antennas) : background_(antennas) {}

    /// Works on the samples before `ready`, which every filter's blanker has marked.
    void advance(std::vector<Filter>& filters, std::int64_t ready);

private:
    using Rows = boost::container::static_vector<Sample*, dsp::max_antennas>;

    void learn(const Rows& stretch, Blanker::Hits hits);
    void weigh(const Rows& stretch, Blanker::Hits hits) const;

    dsp::Covariance background_; ///< R
    std::int64_t finished_ = 0;
};

} // namespace gr::chirphop::interference
