// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/lane.h"

#include <sys/resource.h>
#include <unistd.h>

namespace gr::chirphop::gateway {
namespace {

/// Backlogs at which cancellation stops, and starts again.
constexpr double behind_s = 0.5;
constexpr double caught_up_s = 0.1;
/// A longer backlog is thrown away. It is also held to 256 MB an input.
constexpr double max_backlog_s = 2;
constexpr std::int64_t max_waiting_samples = 1 << 25;
/// Up to this long, a gap is filled with zeros, so that a frame may survive it.
constexpr double longest_filled_gap_s = 0.25;
constexpr int low_priority = 10;

} // namespace

Lane::Lane(Listening listening, double rate_hz, bool gives_way, Deliver deliver)
    : listening_(std::move(listening)), rate_hz_(rate_hz), deliver_(std::move(deliver))
{
    for_each_modem(listening_, [](const auto& config) {
        if (config)
            config->check();
    });
    thread_ = std::thread([this, gives_way] {
        // The receiver's own threads inherit it.
        if (gives_way)
            setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + low_priority);
        try {
            run();
        } catch (const std::exception&) {
            const std::lock_guard lock(mutex_);
            failure_ = std::current_exception();
        }
    });
}

double Lane::backlog_s() const { return static_cast<double>(waiting_samples_) / rate_hz_; }

void Lane::push(std::int64_t first, std::shared_ptr<const Chunk> chunk)
{
    const std::lock_guard lock(mutex_);
    if (backlog_s() > max_backlog_s || waiting_samples_ > max_waiting_samples) {
        status_.skipped_s += backlog_s();
        waiting_.clear();
        waiting_samples_ = 0;
    }
    waiting_samples_ += chunk->size();
    waiting_.push_back({first, std::move(chunk)});
    changed_.notify_one();
}

void Lane::finish()
{
    {
        const std::lock_guard lock(mutex_);
        is_finishing_ = true;
    }
    changed_.notify_one();
    if (thread_.joinable())
        thread_.join();
}

Lane::Status Lane::status() const
{
    const std::lock_guard lock(mutex_);
    if (failure_)
        std::rethrow_exception(failure_);
    return status_;
}

void Lane::run()
{
    restart(0);
    std::unique_lock lock(mutex_);
    for (bool is_behind = false;;) {
        changed_.wait(lock, [this] { return is_finishing_ || !waiting_.empty(); });
        if (waiting_.empty())
            break;
        is_behind = backlog_s() > (is_behind ? caught_up_s : behind_s);
        const Placed placed = std::move(waiting_.front());
        waiting_.pop_front();
        waiting_samples_ -= placed.chunk->size();

        lock.unlock();
        const Clock::time_point start = Clock::now();
        decode(placed, is_behind);
        lock.lock();

        status_.busy_s += seconds_since(start);
        status_.economised_s +=
            is_behind ? static_cast<double>(placed.chunk->size()) / rate_hz_ : 0;
        (status_.counters = earlier_) += receiver_->counters();
    }
    lock.unlock();
    deliver(receiver_->finish());
    lock.lock();
    (status_.counters = earlier_) += receiver_->counters();
}

void Lane::decode(const Placed& placed, bool is_behind)
{
    const Chunk& chunk = *placed.chunk;
    if (static_cast<double>(placed.first - next_) > longest_filled_gap_s * rate_hz_)
        restart(placed.first);
    receiver_->economise(is_behind);
    if (placed.first > next_) {
        const Samples zeros(placed.first - next_);
        deliver(receiver_->push(std::vector(chunk.inputs.size(), zeros.data()), zeros.size()));
    }
    std::vector<const Sample*> inputs(chunk.inputs.size());
    std::transform(chunk.inputs.begin(), chunk.inputs.end(), inputs.begin(),
                   [](const Samples& each) { return each.data(); });
    deliver(receiver_->push(inputs, chunk.size()));
    next_ = placed.first + chunk.size();
}

void Lane::restart(std::int64_t first)
{
    if (receiver_) {
        deliver(receiver_->finish());
        earlier_ += receiver_->counters();
    }
    receiver_ = std::make_unique<MultiReceiver>(listening_);
    origin_ = next_ = first;
}

void Lane::deliver(std::vector<Frame> frames) const
{
    for (Frame& frame : frames) {
        frame.sample += origin_;
        frame.time_s += static_cast<double>(origin_) / rate_hz_;
        deliver_(frame);
    }
}

} // namespace gr::chirphop::gateway
