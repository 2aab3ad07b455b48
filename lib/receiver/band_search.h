// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/thread_pool.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop {

/// Where a search has seen what may be a frame's start.
struct PreambleHit {
    ChannelSpec channel; ///< with the one SF that was seen
    /// A receiver needs the samples from the start of this span, and has found the frame by its
    /// end. Times count from the first block that the search was given.
    TimeSpan time;
};

/// A modem's search of the whole input for channels that nobody has named.
class BandSearch
{
public:
    virtual ~BandSearch() = default;

    /// Returns the hits that these blocks complete.
    virtual std::vector<PreambleHit> push(const Spectra& spectra, dsp::ThreadPool& pool) = 0;

    /// A hit starts at most this long before the blocks that complete it.
    virtual double lookback_s() const = 0;

    /// A receiver for a hit's channel. The first at its place listens for other formats too.
    virtual ChannelRequest request_for(const ChannelSpec& channel, bool is_first) const = 0;
};

/// What a modem that searches asks of the front end, and how to make its search.
struct SearchRequest {
    Subband narrowest; ///< of those that it may open
    std::function<std::unique_ptr<BandSearch>(const BlockGrid&)> make_search;
};

} // namespace gr::chirphop
