// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/downlinks.h>

#include "servers/downlink_queue.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace gr::chirphop::gateway {
namespace {

/// How often the radio's clock is read while a downlink waits.
constexpr std::chrono::milliseconds tick{5};

} // namespace

struct DownlinkScheduler::Impl {
    DownlinkPolicy policy;
    Radio radio;
    Report report;

    std::mutex mutex{}; ///< for the rest
    std::condition_variable changed{};
    DownlinkQueue queue{policy};
    Status status{};
    bool is_closing = false;
    std::thread thread{};

    void run()
    {
        std::unique_lock lock(mutex);
        while (!is_closing) {
            const std::optional<double> now_s = radio.now_s();
            if (std::optional<Downlink> due = now_s ? queue.take_due(*now_s) : std::nullopt)
                send(*due, lock);
            else if (queue.is_empty())
                changed.wait(lock);
            else
                changed.wait_for(lock, tick);
        }
    }

    void send(Downlink& downlink, std::unique_lock<std::mutex>& lock)
    {
        downlink.time_s -= policy.delay_s;
        ++status.sent;
        lock.unlock();
        try {
            radio.send(downlink);
            lock.lock();
        } catch (const std::exception& error) { // a second try would be too late
            report(std::string("cannot send a downlink: ") + error.what());
            lock.lock();
            --status.sent;
            ++status.refused;
        }
    }
};

DownlinkScheduler::DownlinkScheduler(const DownlinkPolicy& policy, Radio radio, Report report)
    : impl_(new Impl{policy, std::move(radio), std::move(report)})
{
    impl_->thread = std::thread([impl = impl_.get()] { impl->run(); });
}

DownlinkScheduler::~DownlinkScheduler()
{
    {
        const std::lock_guard lock(impl_->mutex);
        impl_->is_closing = true;
    }
    impl_->changed.notify_one();
    impl_->thread.join();
}

std::optional<double> DownlinkScheduler::now_s() const { return impl_->radio.now_s(); }

bool DownlinkScheduler::may_transmit() const { return impl_->policy.band.high_hz > 0; }

DownlinkVerdict DownlinkScheduler::request(DownlinkRequest request)
{
    const std::lock_guard lock(impl_->mutex);
    const DownlinkVerdict verdict = impl_->queue.add(std::move(request), now_s());
    impl_->status.refused += verdict.refusal != Refusal::none ? 1 : 0;
    impl_->changed.notify_one();
    return verdict;
}

void DownlinkScheduler::count_malformed()
{
    const std::lock_guard lock(impl_->mutex);
    ++impl_->status.refused;
}

DownlinkScheduler::Status DownlinkScheduler::status() const
{
    const std::lock_guard lock(impl_->mutex);
    const std::int64_t failed = impl_->radio.failed ? impl_->radio.failed() : 0;
    return {impl_->status.sent - failed, impl_->status.refused + impl_->queue.missed() + failed,
            failed};
}

} // namespace gr::chirphop::gateway
