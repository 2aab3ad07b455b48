// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/station.h>

#include "receiver/receiver_bank.h"

#include <condition_variable>
#include <deque>
#include <functional>
#include <thread>

namespace gr::chirphop::gateway {

/// One modem's receivers on a thread of their own, behind a bounded queue of the front end's
/// spectra.
///
/// As its backlog grows, its busiest channels first leave out their costliest work, and then it
/// skips samples. A lane that gives way runs at a low priority, so it is the first to do either.
class Lane
{
public:
    /// Called on the lane's thread. The frame's times count from sample 0.
    using Deliver = std::function<void(const Frame&)>;

    Lane(Listening listening, const BlockGrid& grid, std::shared_ptr<KnownFrames> known,
         bool gives_way, Deliver deliver);
    Lane(const Lane&) = delete;
    Lane& operator=(const Lane&) = delete;
    ~Lane() { finish(); }

    /// Blocks that are left out before these are taken as lost.
    void push(std::shared_ptr<const Spectra> spectra);

    /// Decodes all that waits.
    void finish();

    /// Rethrows what has ended the lane's thread.
    ModemStatus status() const;

private:
    void run();
    void decode(const Spectra& spectra, bool is_behind, dsp::ThreadPool& pool);
    void finish_receivers(dsp::ThreadPool& pool);
    void deliver();
    double seconds_in(std::size_t blocks) const;

    Listening listening_;
    BlockGrid grid_;
    std::shared_ptr<KnownFrames> known_;
    Deliver deliver_;
    std::unique_ptr<ReceiverBank> receivers_;
    std::int64_t next_sample_ = 0;
    Counters earlier_; ///< of the receivers before these
    Interference earlier_interference_;

    mutable std::mutex mutex_; ///< for the rest
    std::condition_variable changed_;
    std::deque<std::shared_ptr<const Spectra>> waiting_;
    std::size_t waiting_blocks_ = 0;
    bool is_finishing_ = false;
    ModemStatus status_;
    std::exception_ptr failure_;
    std::thread thread_;
};

} // namespace gr::chirphop::gateway
