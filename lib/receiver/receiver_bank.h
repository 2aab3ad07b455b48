// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/tuning.h>

#include "receiver/channel_receiver.h"
#include "receiver/combiner.h"
#include "receiver/crystal.h"
#include "receiver/duplicate_filter.h"
#include "receiver/found_channels.h"
#include "receiver/second_pass.h"

namespace gr::chirphop {

/// The blocks that suit every channel of a Listening. Throws std::invalid_argument if it is wrong.
BlockGrid grid_for(const Listening& listening);

/// All that comes after the front end: spectra in, frames out. It puts each frame on the input's
/// scales of time and power, and reports one that several channels hear only once.
class ReceiverBank
{
public:
    /// It starts with whichever block comes first. Banks that share `known` subtract each other's
    /// frames.
    ReceiverBank(const Listening& listening, const BlockGrid& grid,
                 std::shared_ptr<KnownFrames> known);

    void process(const Spectra& spectra, dsp::ThreadPool& pool);

    /// Ends the input. The remaining frames are left for take().
    void finish(dsp::ThreadPool& pool);

    /// As MultiReceiver::look_for().
    std::optional<Frame> look_for(const Cue& cue);

    /// The channels on which a frame or its preamble is on the air.
    std::vector<ChannelBand> busy_channels() const;

    /// The frames since the last call.
    std::vector<Frame> take();

    /// Applies to the channels that have lately taken at least this share of the busiest one's
    /// time.
    void shed_load(bool is_on, double min_load_share = 0);
    Counters counters() const;
    Interference interference() const;
    /// Shows each cleaned channel's centre and width, and what has been removed from it.
    void
    for_each_interference(const std::function<void(double, double, Interference)>& visit) const;

private:
    using Found = ChannelBank<ChannelReceiver>::Found;

    /// Whose a channel's frames are, and how they are compared with those of the others.
    struct ChannelRule {
        std::string modem;
        DuplicateTest test;
        std::function<double(const Frame&)> hold_s;
    };

    void receive(const Spectra& spectra, dsp::ThreadPool& pool);
    void receive_epoch(dsp::ThreadPool& pool);
    /// With its carriers at their true frequencies.
    Interference placed(Interference interference) const;
    const ChannelRule& rule_of(int channel) const;
    void advance_second_passes(const Spectra& spectra, dsp::ThreadPool& pool);
    void hold_first_pass();
    void hold_second_passes();
    /// Moves a frame to the input's scales.
    Frame& place(Found& found) const;
    /// Places a frame, and leaves it with the duplicate filter. A failed copy
    /// goes to the combiner, and what that makes of it takes its place.
    void hold(Found& found);
    /// Passes on what the filter has judged, once it has been given all frames before `sample`.
    void release(std::int64_t sample);

    BlockGrid grid_;
    double center_hz_;
    Crystal crystal_;
    bool show_bad_;
    bool gives_copies_;
    ChannelBank<ChannelReceiver> channels_;
    std::vector<ChannelRule> rules_; ///< for each channel
    std::optional<FoundChannels> found_;
    ChannelRule found_rule_{}; ///< for all the channels after those
    std::shared_ptr<KnownFrames> known_;
    SpectraHistory history_; ///< for the second passes
    std::deque<SecondPass> second_passes_;
    Combiner combiner_;
    DuplicateFilter<> duplicates_;
    std::vector<Frame> frames_;
    /// Of the closed channels, less the frames that are held or were duplicates.
    Counters closed_;
};

} // namespace gr::chirphop
