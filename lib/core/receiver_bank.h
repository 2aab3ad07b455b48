// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include "core/channel_receiver.h"
#include "front_end/channel_bank.h"

#include <deque>

namespace gr::chirphop {

/// The blocks that suit every channel of a Listening. Throws std::invalid_argument if it is wrong.
BlockGrid grid_for(const Listening& listening);

/// All that comes after the front end: spectra in, frames out. It puts each frame on the input's
/// scales of time and power, and reports one that several channels hear only once.
class ReceiverBank
{
public:
    /// It starts with whichever block comes first.
    ReceiverBank(const Listening& listening, const BlockGrid& grid);

    void process(const Spectra& spectra, dsp::ThreadPool& pool)
    {
        channels_.process(spectra, pool);
    }

    /// Ends the input. The remaining frames are left for take().
    void finish();

    /// The frames since the last call.
    std::vector<Frame> take();

    void economise(bool is_on);
    Counters counters() const;

private:
    using Found = ChannelBank<ChannelReceiver>::Found;

    bool is_duplicate(const Found& found, const std::vector<Found>& together) const;

    Listening listening_;
    ChannelBank<ChannelReceiver> channels_;
    std::vector<std::size_t> modem_of_; ///< for each channel
    std::deque<Found> recent_;
    Counters closed_; ///< of the closed channels, less the duplicates
};

} // namespace gr::chirphop
