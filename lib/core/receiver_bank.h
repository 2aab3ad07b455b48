// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>

#include "core/channel_receiver.h"
#include "core/duplicate_filter.h"
#include "front_end/channel_bank.h"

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

    void process(const Spectra& spectra, dsp::ThreadPool& pool);

    /// Ends the input. The remaining frames are left for take().
    void finish();

    /// The frames since the last call.
    std::vector<Frame> take();

    void economise(bool is_on);
    Counters counters() const;

private:
    /// How a channel's frames are compared with those of the others.
    struct DuplicateRule {
        DuplicateTest test;
        std::function<double(const Frame&)> hold_s;
    };

    /// Passes the channels' new frames through the filter, which has then seen all before `sample`.
    void collect(std::int64_t sample);

    BlockGrid grid_;
    bool show_bad_;
    ChannelBank<ChannelReceiver> channels_;
    std::vector<DuplicateRule> rules_; ///< for each channel
    DuplicateFilter<> duplicates_;
    std::vector<Frame> frames_;
    /// Of the closed channels, less the frames that are held or were duplicates.
    Counters closed_;
};

} // namespace gr::chirphop
