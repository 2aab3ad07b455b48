// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/channel_bank.h"
#include "receiver/channel_receiver.h"
#include "receiver/known_frames.h"
#include "receiver/rebuilt_frame.h"

namespace gr::chirphop {

/// Cancellation across modems, for one channel that another modem shares.
///
/// It follows some seconds behind the channel's own receiver. Wherever a strong frame of another
/// modem lay, it takes the channel from the history of spectra again, subtracts such frames, and
/// runs a fresh receiver on what is left. It gives the frames that the first has not given.
class SecondPass
{
public:
    using Found = ChannelBank<ChannelReceiver>::Found;

    /// `channel` is its number in the results, and `center_hz` is the input's. The history starts
    /// with the first block that is noted.
    SecondPass(std::string modem, ChannelRequest request, int channel, const BlockGrid& grid,
               double center_hz, const SpectraHistory& spectra);

    /// Notes the channel's next block, and what its receiver has left unresolved until then.
    void note(const RawBlock& block, const TimeSpan& unresolved);

    /// Works through the blocks that have been noted. The result does not depend on when it is
    /// called, as long as all frames that those blocks have completed are known.
    void advance(const KnownFrames& known);

    /// The same at the input's end, without waiting for more frames.
    void finish(const KnownFrames& known);

    /// While this is on, it subtracts nothing and starts no receiver.
    void shed_load(bool is_on) { is_shedding_load_ = is_on; }

    /// Whether advance() is likely to take time.
    bool is_awake() const { return residue_.has_value(); }
    /// The first block of the history that it may still need.
    std::int64_t oldest_block() const { return oldest_; }

    std::vector<Found> take() { return std::exchange(found_, {}); }

private:
    using Known = std::shared_ptr<const KnownFrames::Entry>;

    /// The channel's samples, less the other modems' frames.
    struct Residue {
        Sampling sampling;
        std::vector<Downconverter> downconverters; ///< for each antenna
        std::vector<dsp::History> antennas;
        std::deque<int> counts{};  ///< of the samples in each block from the oldest on
        std::int64_t replayed = 0; ///< samples
        dsp::Buffer spectrum{};
    };

    /// A receiver that runs, with the input sample at which it has started.
    struct Run {
        std::unique_ptr<ChannelReceiver> receiver;
        Cleaner cleaner;
        std::int64_t origin;
    };

    void learn(const Known& entry);
    void note_unresolved(const TimeSpan& span);
    void update_residue();
    void replay_oldest();
    void forget_oldest();
    RawBlock oldest_of(const Residue& residue) const;
    void push(std::vector<Samples>& antennas);
    void stop();
    void keep_new(std::vector<Frame> frames);
    double time_of(std::int64_t sample) const
    {
        return static_cast<double>(sample) / grid_.rate_hz;
    }
    std::int64_t sample_of(std::int64_t block) const
    {
        return origin_.value_or(0) + block * grid_.step();
    }

    std::string modem_;
    ChannelRequest request_;
    int channel_;
    BlockGrid grid_;
    double freq_hz_;
    const SpectraHistory& spectra_;
    bool is_shedding_load_ = false;

    std::optional<std::int64_t> origin_; ///< the input sample at which block 0 starts
    std::int64_t oldest_ = 0;            ///< the block that is replayed next
    std::int64_t now_ = -1;      ///< the last block up to which known frames have been taken in
    std::deque<TimeSpan> noted_; ///< what was unresolved at each block after that
    std::deque<interference::BlockView> views_; ///< by block from the oldest on, then by antenna

    std::int64_t next_entry_ = 0;
    std::deque<Known> pending_;
    std::deque<Known> given_; ///< by this modem
    std::deque<Known> to_subtract_;
    std::vector<TimeSpan> uncovered_, unresolved_;

    std::optional<Residue> residue_;
    std::optional<Run> run_;
    std::vector<Found> found_;
};

} // namespace gr::chirphop
