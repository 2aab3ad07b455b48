// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gateway/transceiver.h>

#include "settings/table.h"

#include <deque>
#include <mutex>
#include <random>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

using Error = SendResult::Error;

/// A frame that the radio has missed or broken off is sent again, up to this many times in all.
constexpr int max_sendings = 3;
/// A slot lasts from one station's last look until the others hear it: the way to the radio, and
/// this share of an empty frame, which is about its preamble.
constexpr double radio_latency_s = 0.05;
constexpr double noticed_share = 0.4;
/// A channel that has been clear for so many mean back-offs has few waiting for it.
constexpr double idle_back_offs = 3;

/// Empty if it can be sent.
std::string misfit_of(const Transmitter& transmitter, const Bytes& payload)
{
    try {
        constexpr double ample_oversampling = 8;
        transmitter.modulate(payload,
                             ample_oversampling * transmitter.bw_hz); // it makes no samples yet
        return "";
    } catch (const std::invalid_argument& error) {
        return error.what();
    }
}

} // namespace

Record record_of(const SendResult& result)
{
    Record record{{"payload", result.payload}, {"sent", result.error == Error::none}};
    record.update(result.error == Error::none
                      ? Record{{"rx_time_s", result.time_s}, {"look_s", result.look_s}}
                      : Record{{"error", name_of(result.error)}, {"reason", result.reason}});
    return record;
}

struct Transceiver::Impl : std::enable_shared_from_this<Impl> {
    /// That of the first payload.
    enum class State { waiting, queued, sent, lost };

    struct Job {
        SendResult result;
        Done done;
        int sendings = 0;
        std::optional<double> busy_since_s{};
    };

    mutable std::mutex
        mutex; ///< for the rest; it is never held while the queue or a Done is called
    Channel channel;
    ChannelAccess access;
    std::minstd_rand random;
    std::deque<Job> jobs;
    std::vector<Job> finished;
    State state = State::waiting;
    bool is_busy = false;
    double last_busy_s = -HUGE_VAL;
    double next_slot_s = -HUGE_VAL;
    double opening_s = -HUGE_VAL; ///< of the sub-band

    double slot_s() const
    {
        return access.slot_s.value_or(radio_latency_s +
                                      noticed_share * channel.transmitter.airtime_s(1));
    }

    void finish(Error error, std::string reason = "")
    {
        jobs.front().result.error = error;
        jobs.front().result.reason = std::move(reason);
        finished.push_back(std::move(jobs.front()));
        jobs.pop_front();
        state = State::waiting;
    }

    void tell_finished(std::unique_lock<std::mutex>& lock)
    {
        const std::vector<Job> told = std::exchange(finished, {});
        lock.unlock();
        for (const Job& job : told)
            job.done(job.result);
    }

    void follow_first(double now_s)
    {
        if (state != State::waiting)
            last_busy_s = now_s; // so others get a chance before our next
        if (state == State::sent)
            finish(Error::none);
        else if (state == State::lost && jobs.front().sendings == max_sendings)
            finish(Error::radio, "the radio has not sent it in time, or not whole");
        else if (state == State::lost)
            state = State::waiting;
    }

    bool may_send(double now_s)
    {
        if (jobs.empty() || state != State::waiting || now_s < opening_s)
            return false;
        if (!access.listens_first)
            return true;
        std::optional<double>& since_s = jobs.front().busy_since_s;
        since_s = since_s.value_or(now_s);
        if (is_busy && now_s - *since_s > access.max_wait_s)
            finish(Error::busy, "the channel has stayed busy");
        // Stations that have waited for the same frame must not have the same slots.
        if (is_busy)
            next_slot_s = now_s + std::uniform_real_distribution(0.0, slot_s())(random);
        if (is_busy || now_s < next_slot_s)
            return false;
        next_slot_s = now_s + slot_s();
        return now_s - last_busy_s > idle_back_offs * slot_s() / access.persistence ||
               std::bernoulli_distribution(access.persistence)(random);
    }

    DownlinkRequest request_for_first()
    {
        DownlinkRequest request{DownlinkRequest::When::without_delay,
                                0,
                                channel.freq_hz,
                                channel.power_dbm,
                                channel.transmitter,
                                jobs.front().result.payload};
        request.keeps_rules = true;
        const auto change_to = [self = shared_from_this()](State next, double time_s) {
            const std::lock_guard lock(self->mutex);
            if (self->state != State::queued)
                return;
            self->state = next;
            self->jobs.front().result.time_s = time_s;
        };
        request.when_sent = [change_to](double time_s) { change_to(State::sent, time_s); };
        request.when_lost = [change_to] { change_to(State::lost, 0); };
        return request;
    }

    void take(const DownlinkVerdict& verdict, double now_s)
    {
        if (verdict.refusal == Refusal::none) {
            ++jobs.front().sendings;
            return;
        }
        state = State::waiting;
        if (verdict.refusal == Refusal::duty_cycle) {
            opening_s = last_busy_s = now_s + verdict.wait_s;
            jobs.front().busy_since_s.reset();
        } else if (verdict.refusal == Refusal::too_long) {
            finish(Error::too_long,
                   "it would last longer than the band's rules allow: send less at a time");
        } else if (verdict.refusal == Refusal::frequency || verdict.refusal == Refusal::modem) {
            finish(Error::forbidden, "its channel lies outside the band for sending");
        }
    }
};

Transceiver::Transceiver(Channel channel, const ChannelAccess& access)
    : impl_(std::make_shared<Impl>())
{
    set_channel(std::move(channel));
    set_access(access);
    impl_->random.seed(std::mt19937(access.seed ? *access.seed : std::random_device{}())());
}

Transceiver::~Transceiver() = default;

bool Transceiver::offer(Bytes payload, Done done)
{
    std::unique_lock lock(impl_->mutex);
    if (std::string reason = misfit_of(impl_->channel.transmitter, payload); !reason.empty()) {
        lock.unlock();
        done({std::move(payload), Error::too_long, std::move(reason)});
        return true;
    }
    if (static_cast<int>(impl_->jobs.size()) >= impl_->access.max_waiting)
        return false;
    impl_->jobs.push_back({{std::move(payload)}, std::move(done)});
    return true;
}

void Transceiver::look(double now_s, double look_s, bool is_busy, const Queue& queue)
{
    Impl& own = *impl_;
    std::unique_lock lock(own.mutex);
    own.is_busy = is_busy;
    if (is_busy)
        own.last_busy_s = now_s;
    own.follow_first(now_s);
    if (own.may_send(now_s)) {
        own.jobs.front().result.look_s = look_s;
        // The channel may have changed since it was offered.
        if (std::string reason =
                misfit_of(own.channel.transmitter, own.jobs.front().result.payload);
            !reason.empty()) {
            own.finish(Error::too_long, std::move(reason));
            return own.tell_finished(lock);
        }
        own.state = Impl::State::queued;
        DownlinkRequest request = own.request_for_first();
        lock.unlock();
        const DownlinkVerdict verdict = queue(std::move(request));
        lock.lock();
        own.take(verdict, now_s);
    }
    own.tell_finished(lock);
}

void Transceiver::abandon(bool is_final)
{
    Impl& own = *impl_;
    std::unique_lock lock(own.mutex);
    if (own.state == Impl::State::sent)
        own.finish(Error::none);
    own.state = Impl::State::waiting;
    // The next radio has another clock.
    own.last_busy_s = own.next_slot_s = own.opening_s = -HUGE_VAL;
    for (Impl::Job& job : own.jobs)
        job.busy_since_s.reset();
    while (is_final && !own.jobs.empty())
        own.finish(Error::stopped, "the transceiver was stopped first");
    own.tell_finished(lock);
}

Transceiver::Channel Transceiver::channel() const
{
    const std::lock_guard lock(impl_->mutex);
    return impl_->channel;
}

void Transceiver::set_channel(Channel channel)
{
    const std::lock_guard lock(impl_->mutex);
    impl_->channel = std::move(channel);
    impl_->opening_s = -HUGE_VAL;
}

ChannelAccess Transceiver::access() const
{
    const std::lock_guard lock(impl_->mutex);
    return impl_->access;
}

void Transceiver::set_access(const ChannelAccess& access)
{
    table::check("channel access", access);
    const std::lock_guard lock(impl_->mutex);
    impl_->access = access;
}

bool Transceiver::is_busy() const
{
    const std::lock_guard lock(impl_->mutex);
    return impl_->is_busy;
}

} // namespace gr::chirphop::gateway
