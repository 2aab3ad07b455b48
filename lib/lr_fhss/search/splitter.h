// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/receiver.h>

#include "front_end/downconverter.h"
#include "lr_fhss/search/burst_limiter.h"

namespace gr::chirphop::lr_fhss {

/// Cuts the whole input into the sections of a Band, by fast convolution, and limits the bursts in
/// each. A frame hops through many sections, so they cannot be channels of the front end.
class Splitter
{
public:
    /// Is given the next samples of each section and antenna, as Band::append() takes them.
    using Sink = std::function<void(std::vector<Samples>& rows)>;

    explicit Splitter(const ReceiverConfig& config);

    /// What it needs of the front end: all of the input, at a rate that suits the sections.
    static Subband subband_of(const ReceiverConfig& config);

    void push(const std::vector<Samples>& antennas, const Sink& sink);

    /// Brings out all that has been pushed, followed by some silence.
    void finish(const Sink& sink);

private:
    void split_block(const Sink& sink);

    BlockGrid grid_;
    dsp::Fft fft_;
    std::vector<dsp::Buffer> blocks_; ///< for each antenna
    int filled_;
    dsp::Buffer spectrum_;
    std::vector<Downconverter> downconverters_; ///< for each row
    std::vector<BurstLimiter> limiters_;        ///< for each section; none if interference stays
    std::vector<Samples> rows_;
};

} // namespace gr::chirphop::lr_fhss
