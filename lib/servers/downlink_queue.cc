// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/downlink_queue.h"

#include "servers/beacon.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::chirphop::gateway {
namespace {

constexpr std::size_t max_waiting = 32;
/// Three LoRaWAN beacon periods.
constexpr double furthest_s = 384;
/// A frame is handed over this long before it has to be, if the radio is free.
constexpr double slack_s = 0.25;

/// The time to make a frame's samples, bring them to the radio, and retune.
double lead_s(const Downlink& downlink) { return 0.03 + 0.03 * (downlink.end_s - downlink.time_s); }

/// A frame that is to leave at once waits at most this long for its sub-band to open.
constexpr double max_duty_wait_s = 10;
/// A clock that goes back by more has been set.
constexpr double max_step_back_s = 5;

/// For the scheduler's thread to wake up in.
constexpr double waking_s = 0.005;

using When = DownlinkRequest::When;

void move_to(Downlink& downlink, const Timestamp& start)
{
    downlink.start = start;
    downlink.end_s += start.seconds() - std::exchange(downlink.time_s, start.seconds());
}

Downlink downlink_of(DownlinkRequest request)
{
    const double airtime_s = request.transmitter.airtime_s(request.payload.size());
    return {std::move(request), 0, airtime_s, 1};
}

/// A beacon's reserved time ends a little early here, so that the first ping slot fits after it.
double busy_until_s(const Downlink& downlink)
{
    return downlink.is_beacon ? downlink.time_s + beacon_reserved_s - 2 * beacon_delay_s
                              : downlink.end_s;
}

bool collides(const Downlink& downlink, const Downlink& other)
{
    const bool is_guarded = other.is_beacon && downlink.request.when == When::gps_time;
    const double first_s = downlink.time_s - (other.is_beacon ? 0 : lead_s(downlink));
    return first_s < busy_until_s(other) &&
           other.time_s - (is_guarded ? beacon_guard_s : lead_s(other)) < downlink.end_s;
}

} // namespace

const BandRules& DownlinkQueue::rules_for(const DownlinkRequest& request) const
{
    return policy_.rules == BandRules{} && request.server_rules ? *request.server_rules
                                                                : policy_.rules;
}

SubBand DownlinkQueue::sub_band_of(const DownlinkRequest& request) const
{
    const SubBand* found = rules_for(request).sub_band_at(request.freq_hz);
    return found != nullptr ? *found : SubBand{policy_.band};
}

bool DownlinkQueue::keeps_rules(const DownlinkRequest& request) const
{
    return request.keeps_rules || policy_.enforces_rules;
}

Refusal DownlinkQueue::refusal_for(const DownlinkRequest& request) const
{
    if (!policy_.band.holds(request.freq_hz, request.transmitter.bw_hz) ||
        !request.server_range.value_or(policy_.band).holds(request.freq_hz, 0))
        return Refusal::frequency;
    if (keeps_rules(request) && request.transmitter.airtime_s(request.payload.size()) >
                                    rules_for(request).max_airtime_s.value_or(HUGE_VAL))
        return Refusal::too_long;
    return Refusal::none;
}

const Downlink* DownlinkQueue::in_the_way_of(const Downlink& downlink) const
{
    // Nothing can get ahead of a frame that the radio has already.
    if (last_ && (downlink.time_s < last_->time_s || collides(downlink, *last_)))
        return &*last_;
    const auto found = std::find_if(waiting_.begin(), waiting_.end(), [&](const Downlink& other) {
        return collides(downlink, other);
    });
    return found == waiting_.end() ? nullptr : &*found;
}

/// The first time at which the radio is free, and if that is soon the sub-band open too.
void DownlinkQueue::find_room(Downlink& downlink, double now_s) const
{
    const double lead = 2 * lead_s(downlink);
    move_to(downlink, Timestamp(now_s + lead + slack_s / 2));
    for (;;) {
        while (const Downlink* other = in_the_way_of(downlink))
            move_to(downlink, Timestamp(busy_until_s(*other) + lead));
        const double opening_s = ledger_.opening_s(sub_band_of(downlink.request), downlink);
        if (!keeps_rules(downlink.request) || opening_s <= downlink.time_s ||
            opening_s > now_s + max_duty_wait_s)
            return;
        move_to(downlink, Timestamp(opening_s + 1e-6));
    }
}

DownlinkVerdict DownlinkQueue::accept(Downlink downlink)
{
    const DownlinkRequest& request = downlink.request;
    const SubBand sub_band = sub_band_of(request);
    DownlinkVerdict verdict;
    if (policy_.full_power_dbm) {
        const double allowed_dbm =
            keeps_rules(request) ? sub_band.max_eirp_dbm.value_or(HUGE_VAL) : HUGE_VAL;
        const double power_dbm =
            std::min({request.power_dbm.value_or(HUGE_VAL), allowed_dbm, *policy_.full_power_dbm});
        downlink.amplitude = std::pow(10, (power_dbm - *policy_.full_power_dbm) / 20);
        if (request.power_dbm > power_dbm)
            verdict.power_dbm = power_dbm;
    }
    if (keeps_rules(request))
        ledger_.book(sub_band, downlink);
    waiting_.push_back(std::move(downlink));
    waiting_.sort([](const Downlink& a, const Downlink& b) { return a.time_s < b.time_s; });
    return verdict;
}

DownlinkVerdict DownlinkQueue::add(DownlinkRequest request, std::optional<double> now_s,
                                   const Gps& gps)
{
    if (const Refusal refusal = refusal_for(request); refusal != Refusal::none)
        return {refusal};
    if (request.when == When::gps_time && (!gps || !request.gps_time))
        return {Refusal::no_gps};
    if (!now_s)
        return {Refusal::too_late};
    advance(*now_s);

    Downlink downlink = downlink_of(std::move(request));
    const DownlinkRequest& asked = downlink.request;
    if (asked.when == When::now)
        find_room(downlink, *now_s);
    else if (asked.when == When::without_delay)
        move_to(downlink, Timestamp(*now_s + lead_s(downlink) + waking_s));
    else if (asked.when == When::gps_time && gps && asked.gps_time)
        move_to(downlink, gps->radio_time_at(*asked.gps_time));
    else
        move_to(downlink, asked.time.value_or(Timestamp(asked.time_s)));

    if (downlink.time_s - *now_s < lead_s(downlink))
        return {Refusal::too_late};
    if (downlink.time_s - *now_s > furthest_s)
        return {Refusal::too_early};
    if (const Downlink* other = in_the_way_of(downlink);
        other != nullptr || waiting_.size() >= max_waiting)
        return {other != nullptr && other->is_beacon ? Refusal::beacon : Refusal::collision};
    const double credit_s =
        asked.when == When::radio_time || asked.when == When::gps_time ? airtime_credit_s : 0;
    if (const double opening_s = ledger_.opening_s(sub_band_of(asked), downlink);
        keeps_rules(asked) && opening_s > downlink.time_s + credit_s)
        return {Refusal::duty_cycle, std::nullopt, opening_s - *now_s};
    return accept(std::move(downlink));
}

Refusal DownlinkQueue::add_beacon(DownlinkRequest request, double now_s, const GpsReference& gps)
{
    if (const Refusal refusal = refusal_for(request); refusal != Refusal::none)
        return refusal;
    Downlink beacon = downlink_of(std::move(request));
    beacon.is_beacon = true;
    move_to(beacon, gps.radio_time_at(beacon.request.gps_time.value_or(Timestamp{})));
    if (beacon.time_s - now_s < lead_s(beacon) || (last_ && collides(*last_, beacon)))
        return Refusal::too_late;
    drop_if([&](const Downlink& other) { return collides(other, beacon); });
    return accept(std::move(beacon)).refusal;
}

void DownlinkQueue::drop_if(const std::function<bool(const Downlink&)>& is_missed)
{
    waiting_.remove_if([&](const Downlink& each) {
        if (!is_missed(each))
            return false;
        ++missed_;
        if (each.request.when_lost)
            each.request.when_lost();
        return true;
    });
}

void DownlinkQueue::cancel_beacons()
{
    waiting_.remove_if([](const Downlink& each) { return each.is_beacon; });
}

void DownlinkQueue::advance(double now_s)
{
    if (std::exchange(now_s_, now_s) > now_s + max_step_back_s) {
        drop_if([](const Downlink& /*any*/) { return true; });
        last_.reset();
        ledger_.start_anew();
    }
    ledger_.forget_before(now_s);
}

std::optional<Downlink> DownlinkQueue::take_due(double now_s, const Gps& gps)
{
    advance(now_s);
    drop_if([=](const Downlink& each) { return each.time_s < now_s; });
    if (waiting_.empty() || (last_ && now_s < last_->end_s))
        return std::nullopt;
    Downlink& next = waiting_.front();
    const bool needs_gps = next.request.when == When::gps_time;
    if (next.time_s - now_s > lead_s(next) + slack_s || (needs_gps && !gps))
        return std::nullopt;
    // The radio's clock has drifted since it was accepted.
    if (needs_gps && gps && next.request.gps_time)
        move_to(next, gps->radio_time_at(*next.request.gps_time));
    ledger_.count(sub_band_of(next.request), next);
    last_ = std::move(next);
    waiting_.pop_front();
    return last_;
}

} // namespace gr::chirphop::gateway
