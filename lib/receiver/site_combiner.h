// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "receiver/combiner.h"

namespace gr::chirphop {

/// A Combiner for sites whose samples are at hand, so that a frame that has failed at one of them
/// tells the others where to look. The sites count from 0.
class SiteCombiner
{
public:
    /// A site's MultiReceiver::look_for().
    using LookFor = std::function<std::optional<Frame>(const Cue&)>;

    SiteCombiner(CopyCodes codes, std::vector<LookFor> sites);

    /// Takes a site's good frame, or its copy of a failed one. Gives a good frame that is new.
    std::optional<Frame> add(const Frame& frame, std::size_t site);

    /// Looks for the frames that are still lost, once every site has been read to this time. Gives
    /// the good frames that come of it.
    std::vector<Frame> follow_cues(double until_s);

private:
    /// A transmission that some site has heard.
    struct Heard {
        Frame first;                           ///< as it was first given, without soft values
        std::map<std::size_t, Frame> copies{}; ///< the best of each site
        bool is_decoded = false;

        bool has_settled(double until_s) const;
    };

    Heard& heard_as(const Frame& frame);
    std::optional<Frame> follow(Heard& heard, double until_s);
    std::optional<Frame> combine(const Frame& copy, std::size_t site);

    std::vector<LookFor> sites_;
    Combiner combiner_;
    std::list<Heard> heard_;
};

} // namespace gr::chirphop
