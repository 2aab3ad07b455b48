// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/channel_bank.h"
#include "receiver/band_search.h"

#include <deque>

namespace gr::chirphop {

/// Opens and closes the channels that a BandSearch finds.
///
/// Each hit gets a trial: a channel that starts in the past, so that it hears the very frame that
/// was seen. A channel that gives a good frame is kept, and hears later frames at full sensitivity.
/// Any other is closed again. Blocks are taken in fixed epochs, so none of this depends on how the
/// input was split.
class FoundChannels
{
public:
    FoundChannels(const SearchRequest& request, const BlockGrid& grid,
                  ChannelBank<ChannelReceiver>& bank);

    /// Keeps a block. Returns whether it completes an epoch.
    bool add(const BlockSpectrum& block);

    /// Searches the blocks that have been added, and opens the trials. Returns those blocks, which
    /// the bank must be given next; they may be none.
    const Spectra& start_epoch(dsp::ThreadPool& pool);

    /// Closes the channels that are done with. Returns their counts, and the hits that were
    /// dropped.
    Counters end_epoch();

    /// Tells that this channel has given a good frame that no other channel gave better.
    void confirm(int number);

    /// ChannelRequest::hold_s of any of the channels.
    double hold_s(const Frame& frame) const { return hold_s_ ? hold_s_(frame) : 0; }

private:
    struct Open {
        int number;
        ChannelSpec channel;
        const ChannelReceiver* receiver;
        double until_s;                       ///< a trial lasts at least so long
        std::optional<double> last_frame_s{}; ///< none: it is on trial
    };

    void follow(const PreambleHit& hit);
    std::vector<Open>::iterator find_surplus();
    double time_of(std::int64_t sample) const;

    BlockGrid grid_;
    ChannelBank<ChannelReceiver>& bank_;
    std::unique_ptr<BandSearch> search_;
    std::function<double(const Frame&)> hold_s_;
    std::size_t epoch_blocks_;
    Spectra filling_, spare_;
    std::deque<Spectra> epochs_; ///< the latest ones
    std::optional<std::int64_t> origin_;
    std::vector<Open> open_;
    std::int64_t dropped_ = 0;
};

} // namespace gr::chirphop
