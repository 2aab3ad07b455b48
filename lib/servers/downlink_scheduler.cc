// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/downlinks.h>

#include "servers/downlink_queue.h"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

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
    std::optional<Downlink>
        on_air{}; ///< the last that the radio has taken, if its server waits to hear of it
    std::int64_t earlier_failures = 0; ///< the radio's, before it took that one
    bool is_closing = false;
    std::thread thread{};

    void run()
    {
        std::unique_lock lock(mutex);
        while (!is_closing) {
            const std::optional<double> now_s = radio.now_s();
            if (on_air && (!now_s || *now_s >= on_air->end_s))
                confirm(now_s.has_value());
            if (std::optional<Downlink> due = now_s ? queue.take_due(*now_s) : std::nullopt)
                send(*due, lock);
            else if (queue.is_empty() && !on_air)
                changed.wait(lock);
            else
                changed.wait_for(lock, tick);
        }
    }

    std::int64_t failures() const { return radio.failed ? radio.failed() : 0; }

    void confirm(bool has_radio)
    {
        const std::optional<Downlink> sent = std::exchange(on_air, std::nullopt);
        if (sent && has_radio && failures() == earlier_failures)
            sent->request.when_sent(sent->time_s + policy.delay_s);
    }

    void send(Downlink& downlink, std::unique_lock<std::mutex>& lock)
    {
        downlink.time_s -= policy.delay_s;
        downlink.start = downlink.start - policy.delay_s;
        ++status.sent;
        earlier_failures = failures();
        lock.unlock();
        try {
            radio.send(downlink);
            lock.lock();
            if (downlink.request.when_sent)
                on_air = std::move(downlink);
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
    return request_any({std::move(request)});
}

DownlinkVerdict DownlinkScheduler::request_any(std::vector<DownlinkRequest> choices)
{
    const std::lock_guard lock(impl_->mutex);
    DownlinkVerdict verdict{Refusal::frequency};
    for (auto choice = choices.begin(); choice != choices.end() && verdict.refusal != Refusal::none;
         ++choice)
        verdict = impl_->queue.add(std::move(*choice), now_s());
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
    const std::int64_t failed = impl_->failures();
    return {impl_->status.sent - failed, impl_->status.refused + impl_->queue.missed() + failed,
            failed};
}

} // namespace gr::chirphop::gateway
