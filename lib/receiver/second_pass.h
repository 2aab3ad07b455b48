// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "front_end/channel_bank.h"
#include "receiver/channel_receiver.h"
#include "receiver/known_frames.h"
#include "receiver/rebuilt_frame.h"

namespace gr::chirphop {

/// Cancellation across modems, for one channel that another modem shares.
///
/// It keeps the channel's raw samples for some seconds, and subtracts the other modems' frames as
/// they become known. Wherever a strong one lay, it then runs a fresh receiver on what is left, and
/// gives the frames that the channel's own receiver has not given.
class SecondPass
{
public:
    using Found = ChannelBank<ChannelReceiver>::Found;

    /// `channel` is its number in the results, and `center_hz` is the input's.
    SecondPass(std::string modem, ChannelRequest request, int channel, double input_rate_hz,
               double center_hz);

    /// Takes the channel's next block, and what its receiver has left unresolved until then.
    void record(const RawBlock& block, const TimeSpan& unresolved);

    /// Works through the blocks that have been recorded. The result does not depend on when it is
    /// called, as long as all frames that those blocks have completed are known.
    void advance(const KnownFrames& known);

    /// The same at the input's end, without waiting for more frames.
    void finish(const KnownFrames& known);

    /// While this is on, it subtracts nothing and starts no receiver.
    void shed_load(bool is_on) { is_shedding_load_ = is_on; }

    std::vector<Found> take() { return std::exchange(found_, {}); }

private:
    /// A recorded block, whose samples are in the histories.
    struct Block {
        std::int64_t first_sample; ///< in the input
        std::int64_t first;        ///< in the channel
        int count;
        std::vector<double> gains;
        std::vector<interference::BlockView> views;
        TimeSpan unresolved;
    };

    /// A receiver that runs, with the input sample at which it has started.
    struct Run {
        std::unique_ptr<ChannelReceiver> receiver;
        Cleaner cleaner;
        std::int64_t origin;
    };

    void learn(const KnownFrames::Entry& entry);
    void note_unresolved(const TimeSpan& span);
    void replay_oldest();
    void push(std::vector<Samples>& antennas);
    void stop();
    void keep_new(std::vector<Frame> frames);
    double time_of(std::int64_t sample) const
    {
        return static_cast<double>(sample) / input_rate_hz_;
    }

    std::string modem_;
    ChannelRequest request_;
    int channel_;
    double input_rate_hz_;
    Sampling sampling_;
    bool is_shedding_load_ = false;

    std::vector<dsp::History> histories_; ///< for each antenna
    std::deque<Block> blocks_;
    std::size_t passed_ = 0; ///< of those, for which the known frames have been taken in
    std::int64_t now_ = 0;   ///< the first input sample of the last such block

    std::int64_t next_entry_ = 0;
    std::deque<std::shared_ptr<const KnownFrames::Entry>> pending_;
    std::deque<Frame> given_; ///< by this modem
    std::vector<TimeSpan> uncovered_, unresolved_;

    std::optional<Run> run_;
    std::vector<Found> found_;
};

} // namespace gr::chirphop
