// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/downlinks.h>

#include "servers/beacon.h"
#include "servers/downlink_queue.h"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

/// How often the radio's clock is read while a downlink waits.
constexpr std::chrono::milliseconds tick{5};

void tell_loss(const Downlink& downlink)
{
    if (downlink.request.when_lost)
        downlink.request.when_lost();
}

} // namespace

struct DownlinkScheduler::Impl {
    DownlinkPolicy policy;
    Radio radio;
    Report report;

    std::mutex mutex{}; ///< for the rest
    std::condition_variable changed{};
    DownlinkQueue queue{policy};
    Status status{};
    std::optional<BeaconFormat> beacon = policy.beacon;
    std::int64_t last_beacon_s = 0;    ///< the GPS time of the last that has been queued
    std::optional<Downlink> on_air{};  ///< the last that the radio has taken, until its end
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
            const std::optional<GpsReference> reference = gps();
            if (now_s && reference)
                queue_beacon(*now_s, *reference);
            if (std::optional<Downlink> due =
                    now_s ? queue.take_due(*now_s, reference) : std::nullopt)
                send(*due, lock);
            else if (queue.is_empty() && !on_air && !beacon)
                changed.wait(lock);
            else
                changed.wait_for(lock, tick);
        }
    }

    std::optional<GpsReference> gps() const { return radio.gps ? radio.gps() : std::nullopt; }

    std::optional<Location> location() const
    {
        return policy.location ? policy.location : gps().value_or(GpsReference{}).location;
    }

    /// The next one waits in the queue, so that downlinks keep clear of it.
    void queue_beacon(double now_s, const GpsReference& reference)
    {
        const std::int64_t next_s =
            (reference.gps_time_at(Timestamp(now_s)).whole_s() / beacon_period_s + 1) *
            beacon_period_s;
        if (!beacon || std::exchange(last_beacon_s, next_s) == next_s)
            return;
        if (queue.add_beacon(beacon_request(*beacon, next_s, location().value_or(Location{})),
                             now_s, reference) == Refusal::frequency)
            report("cannot send a beacon: it lies outside the band for sending");
    }

    std::int64_t failures() const { return radio.failed ? radio.failed() : 0; }

    void confirm(bool has_radio)
    {
        const std::optional<Downlink> sent = std::exchange(on_air, std::nullopt);
        if (!sent)
            return;
        if (!has_radio || failures() != earlier_failures)
            return tell_loss(*sent);
        if (sent->request.when_sent)
            sent->request.when_sent(sent->time_s + policy.delay_s);
        if (radio.has_sent)
            radio.has_sent(*sent);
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
            status.beacons += downlink.is_beacon ? 1 : 0;
            on_air = std::move(downlink);
        } catch (const std::exception& error) { // a second try would be too late
            report(std::string("cannot send a downlink: ") + error.what());
            lock.lock();
            --status.sent;
            ++status.refused;
            tell_loss(downlink);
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
        verdict = impl_->radio.can_send && !impl_->radio.can_send(choice->transmitter)
                      ? DownlinkVerdict{Refusal::modem}
                      : impl_->queue.add(std::move(*choice), now_s(), impl_->gps());
    impl_->status.refused += verdict.refusal != Refusal::none ? 1 : 0;
    impl_->changed.notify_one();
    return verdict;
}

void DownlinkScheduler::set_beacon(std::optional<BeaconFormat> format)
{
    const std::lock_guard lock(impl_->mutex);
    if (!format || !may_transmit())
        format = impl_->policy.beacon;
    if (format == impl_->beacon)
        return;
    impl_->beacon = std::move(format);
    impl_->last_beacon_s = 0;
    impl_->queue.cancel_beacons();
    impl_->changed.notify_one();
}

std::optional<Location> DownlinkScheduler::location() const { return impl_->location(); }

void DownlinkScheduler::count_malformed()
{
    const std::lock_guard lock(impl_->mutex);
    ++impl_->status.refused;
}

DownlinkScheduler::Status DownlinkScheduler::status() const
{
    const std::lock_guard lock(impl_->mutex);
    if (const std::optional<double> time_s = now_s())
        impl_->queue.advance(*time_s);
    const std::int64_t failed = impl_->failures();
    return {impl_->status.sent - failed,
            impl_->status.refused + impl_->queue.missed() + failed,
            failed,
            impl_->status.beacons,
            impl_->queue.ledger().total_s(),
            impl_->queue.ledger().usage()};
}

} // namespace gr::chirphop::gateway
