// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "sfusion/demodulator.h"
#include "sfusion/work_budget.h"

#include <list>

namespace gr::chirphop::sfusion {

/// Receives one spreading factor on one channel, from any number of inputs. It takes one frame at
/// a time: candidates within a frame that it follows are that frame's own repeats.
class Listener
{
public:
    Listener(const ReceiverConfig& config, const lora::SignalModel& model,
             std::deque<dsp::History>& inputs);
    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;

    /// Works on the samples that have come. Times are in the channel's view.
    void work(bool is_final, std::vector<Frame>& frames, Counters& counters);

    /// The first sample that it may still need.
    std::int64_t oldest_sample() const;

private:
    struct Input {
        Input(dsp::History& samples, const lora::SignalModel& model)
            : signal(samples, model), detector(signal)
        {
        }

        lora::Baseband signal;
        Detector detector;
        std::deque<Candidate> recent; ///< weak ones too
    };

    struct Pending {
        std::size_t input;
        Candidate candidate;
    };

    /// A frame whose header has been read.
    struct AcquiredFrame {
        Header header;
        std::vector<Demodulator> demodulators;
        double llr; ///< of the header, against noise
    };

    void add_candidate(std::size_t input, const Candidate& candidate);
    std::list<Pending>::iterator next_pending();
    std::vector<AcquiredFrame> acquire(const Pending& pending);
    std::optional<AcquiredFrame> acquire(const Pending& pending, const lora::SignalModel& model);
    std::vector<Demodulator> follow(std::size_t own, const lora::SignalModel& model,
                                    const Lock& lock);
    Frame read(AcquiredFrame& acquired) const;

    ReceiverConfig config_;
    lora::SignalModel model_;
    WorkBudget budget_;
    std::deque<Input> inputs_;
    std::list<Pending> pending_;
    std::vector<AcquiredFrame>
        acquired_;              ///< one frame, as steady and as drifting; the likelier first
    Candidate followed_;        ///< that frame's
    double busy_until_ = -1e18; ///< the end of the last good frame
};

} // namespace gr::chirphop::sfusion
