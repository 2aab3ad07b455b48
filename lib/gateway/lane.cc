// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/lane.h"

#include <sys/resource.h>
#include <unistd.h>

namespace gr::chirphop::gateway {
namespace {

/// Backlogs at which channels start to shed load, and stop again.
constexpr double behind_s = 0.5;
constexpr double caught_up_s = 0.1;
/// Only those do that take this share of the busiest one's time. As it saves, others come within
/// that.
constexpr double min_load_share = 0.5;
/// A longer backlog is thrown away. It is also held to 256 MB an input.
constexpr double max_backlog_s = 2;
constexpr std::size_t max_waiting_samples = 1 << 25;

constexpr int low_priority = 10;

} // namespace

Lane::Lane(Listening listening, const BlockGrid& grid, std::shared_ptr<KnownFrames> known,
           bool gives_way, Deliver deliver)
    : listening_(std::move(listening)), grid_(grid), known_(std::move(known)),
      deliver_(std::move(deliver))
{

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

double Lane::seconds_in(std::size_t blocks) const
{
    return static_cast<double>(blocks) * grid_.step() / grid_.rate_hz;
}

void Lane::push(std::shared_ptr<const Spectra> spectra)
{
    const std::lock_guard lock(mutex_);
    if (seconds_in(waiting_blocks_) > max_backlog_s ||
        waiting_blocks_ * grid_.size > max_waiting_samples) {
        status_.skipped_s += seconds_in(std::exchange(waiting_blocks_, 0));
        waiting_.clear();
    }
    waiting_blocks_ += spectra->size();
    waiting_.push_back(std::move(spectra));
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

ModemStatus Lane::status() const
{
    const std::lock_guard lock(mutex_);
    if (failure_)
        std::rethrow_exception(failure_);
    return status_;
}

void Lane::run()
{
    dsp::ThreadPool pool(listening_.threads);
    receivers_ = std::make_unique<ReceiverBank>(listening_, grid_, known_);
    std::unique_lock lock(mutex_);
    for (bool is_behind = false;;) {
        changed_.wait(lock, [this] { return is_finishing_ || !waiting_.empty(); });
        if (waiting_.empty())
            break;
        is_behind = seconds_in(waiting_blocks_) > (is_behind ? caught_up_s : behind_s);
        const std::shared_ptr<const Spectra> spectra = std::move(waiting_.front());
        waiting_.pop_front();
        waiting_blocks_ -= spectra->size();

        lock.unlock();
        const Clock::time_point start = Clock::now();
        decode(*spectra, is_behind, pool);
        lock.lock();
        status_.busy_s += seconds_since(start);
        status_.economised_s += is_behind ? seconds_in(spectra->size()) : 0;
        (status_.counters = earlier_) += receivers_->counters();
        (status_.interference = earlier_interference_) += receivers_->interference();
        status_.channels.clear();
        receivers_->for_each_interference(
            [this](double freq_hz, double bw_hz, Interference removed) {
                status_.channels.push_back({{freq_hz, bw_hz}, std::move(removed)});
            });
        status_.busy = receivers_->busy_channels();
        status_.decoded_until_s = static_cast<double>(next_sample_) / grid_.rate_hz;
    }
    lock.unlock();
    finish_receivers(pool);
    lock.lock();
    status_.counters = earlier_;
    status_.interference = earlier_interference_;
}

void Lane::decode(const Spectra& spectra, bool is_behind, dsp::ThreadPool& pool)
{
    if (spectra.front().first_sample != next_sample_) {
        finish_receivers(pool);
        receivers_ = std::make_unique<ReceiverBank>(listening_, grid_, known_);
    }
    next_sample_ = spectra.back().first_sample + grid_.step();
    receivers_->shed_load(is_behind, min_load_share);
    receivers_->process(spectra, pool);
    deliver();
}

void Lane::finish_receivers(dsp::ThreadPool& pool)
{
    receivers_->finish(pool);
    deliver();
    earlier_ += receivers_->counters();
    earlier_interference_ += receivers_->interference();
}

void Lane::deliver()
{
    for (const Frame& frame : receivers_->take())
        deliver_(frame);
}

} // namespace gr::chirphop::gateway
