// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/interference.h>

#include "dsp/ranking.h"
#include "front_end/interference/monitor.h"
#include "front_end/interference/stream.h"

#include <boost/circular_buffer.hpp>

#include <bitset>

namespace gr::chirphop::interference {

/// Weights clicks and wide-band bursts by their inverse power, and evens out steps of the radio's
/// gain.
///
/// Both are measured against a running median of the power. A frame lasts longer than half of that
/// median's span, so its start and its end move the median at once, and it is left alone.
class Blanker
{
public:
    /// Samples that have one level.
    static constexpr int stretch = 128;

    /// Samples that have one weight.
    static constexpr int piece = 8;
    static constexpr int pieces = stretch / piece;

    /// The pieces of a stretch that a click or burst has hit.
    using Hits = std::bitset<pieces>;

    /// With `marks_only`, it leaves the weighting to a Nuller.
    Blanker(double rate_hz, const WantedSignal& wanted, bool marks_only);

    /// The samples from `first` to before `end` come from this block.
    void note(const BlockView& view, std::int64_t first, std::int64_t end)
    {
        blocks_.push_back({view, first, end});
    }

    /// Works on the samples before `ready`. Returns the sample before which it has finished.
    std::int64_t advance(Stream& stream, std::int64_t ready);

    /// With `marks_only`: those of the oldest finished stretch that has not been asked for.
    Hits take_hits();

    /// The factor by which the last finished samples are scaled, to follow the radio's gain.
    float gain() const { return gain_; }

    /// The sample before which it has last blanked something.
    std::int64_t busy_until() const { return busy_until_; }

    void add_to(Interference& report) const;

private:
    struct Block : BlockView {
        std::int64_t first = 0;
        std::int64_t end = 0;
    };

    struct Stretch {
        std::array<float, pieces> powers;
        float peak;  ///< of those
        float level; ///< their mean, without clicks
        Block block;
        float median = 0;
    };

    Stretch measure(const Sample* samples);
    bool is_burst(const Stretch& own, float level) const;
    float usual_guard() const;
    float louder_side() const;
    bool is_white(float level) const;
    void follow_gain(const Stretch& own);
    void blank(Sample* samples, std::size_t place);

    double rate_hz_;
    bool marks_only_;
    std::deque<Hits> hits_;
    std::size_t half_span_; ///< in stretches
    std::deque<Block> blocks_;
    boost::circular_buffer<Stretch> stretches_; ///< the median's span
    dsp::Ranking levels_;
    std::int64_t measured_ = 0;
    std::int64_t finished_ = 0;
    std::int64_t busy_until_ = 0;

    float reference_ = 0; ///< the noise power at which the gain is 1
    float gain_ = 1;
    std::size_t settling_ = 0; ///< stretches for which the gain still follows closely
    double blanked_ = 0;       ///< samples
    std::int64_t gain_steps_ = 0;
};

} // namespace gr::chirphop::interference
