// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/control/work_budget.h"
#include "sfusion/detect/screen.h"
#include "sfusion/sync/acquisition.h"

#include <list>

namespace gr::chirphop::sfusion {

/// Receives one spreading factor on one channel, from any number of inputs. It takes one frame at
/// a time: candidates within a frame that it follows are that frame's own repeats. If a frame
/// fails, it tries the same preamble as the other inputs found it.
class SfReceiver
{
public:
    SfReceiver(const ReceiverConfig& config, const lora::SignalModel& model,
               std::deque<dsp::History>& inputs);
    SfReceiver(const SfReceiver&) = delete;
    SfReceiver& operator=(const SfReceiver&) = delete;

    /// Works on the samples that have come. Times are in the channel's view.
    void work(bool is_final, std::vector<Frame>& frames, Counters& counters);

    /// Whether it follows a frame, or has a clear preamble.
    bool hears_signal() const;

    /// The first sample that it may still need.
    std::int64_t oldest_sample() const;

private:
    void detect();
    void add_candidate(const Candidate& candidate);
    std::list<Candidate>::iterator next_pending();
    bool try_next(bool is_final, std::vector<Frame>& frames, Counters& counters);
    Frame read();
    void keep_retries(const Frame& bad);
    /// Whether its windows go on to about this sample.
    bool reaches(const Candidate& candidate, double sample) const;
    void clear_after(const Frame& frame);

    ReceiverConfig config_;
    lora::SignalModel model_;
    std::deque<lora::Baseband> inputs_;
    Detector detector_;
    Screen screen_;
    std::vector<WorkBudget> budgets_; ///< for each source, so that a jammed input starves no other
    std::list<Candidate> pending_;
    std::vector<AcquiredFrame> acquired_; ///< one frame, as acquire() gives it
    Candidate followed_;                  ///< that frame's
    std::optional<Frame> result_;         ///< it waits here if it is bad, while retries remain
    std::list<Candidate> retries_;        ///< of its preamble, from the other sources
    bool has_tried_separate_ = false;     ///< for that preamble
    double bad_start_ = -INFINITY;        ///< of the last bad frame, in samples
    double good_end_ = -INFINITY;         ///< of the latest good one
};

} // namespace gr::chirphop::sfusion
