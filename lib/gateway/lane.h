// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "gateway/source.h"

#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>

namespace gr::chirphop::gateway {

/// One modem's receiver on a thread of its own, behind a queue of bounded length.
///
/// As its backlog grows, it first stops cancelling frames and then skips samples. A lane that gives
/// way runs at a low priority, so it is the first to do either.
class Lane
{
public:
    /// Called on the lane's thread. The frame's times count from sample 0.
    using Deliver = std::function<void(const Frame&)>;

    /// Throws std::invalid_argument for a bad configuration.
    Lane(Listening listening, double rate_hz, bool gives_way, Deliver deliver);
    Lane(const Lane&) = delete;
    Lane& operator=(const Lane&) = delete;
    ~Lane() { finish(); }

    /// `first` is the chunk's first sample; those left out before it are taken as lost.
    void push(std::int64_t first, std::shared_ptr<const Chunk> chunk);

    /// Decodes all that waits.
    void finish();

    /// Since the start.
    struct Status {
        Counters counters;
        double busy_s = 0;
        double economised_s = 0; ///< of signal that was decoded without cancellation
        double skipped_s = 0;    ///< of signal that was not decoded
    };

    /// Rethrows what has ended the lane's thread.
    Status status() const;

private:
    struct Placed {
        std::int64_t first;
        std::shared_ptr<const Chunk> chunk;
    };

    void run();
    void decode(const Placed& placed, bool is_behind);
    void restart(std::int64_t first);
    void deliver(std::vector<Frame> frames) const;
    double backlog_s() const;

    Listening listening_;
    double rate_hz_;
    Deliver deliver_;
    std::unique_ptr<MultiReceiver> receiver_;
    std::int64_t origin_ = 0; ///< the receiver's first sample
    std::int64_t next_ = 0;
    Counters earlier_; ///< of the receivers before this one

    mutable std::mutex mutex_; ///< for the rest
    std::condition_variable changed_;
    std::deque<Placed> waiting_;
    std::int64_t waiting_samples_ = 0;
    bool is_finishing_ = false;
    Status status_;
    std::exception_ptr failure_;
    std::thread thread_;
};

} // namespace gr::chirphop::gateway
