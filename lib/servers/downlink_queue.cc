// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/downlink_queue.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::gateway {
namespace {

constexpr std::size_t max_waiting = 32;
/// Three LoRaWAN beacon periods.
constexpr double furthest_s = 384;
/// A frame is handed over this long before it has to be, if the radio is free.
constexpr double slack_s = 0.25;

/// The time to make a frame's samples, bring them to the radio, and retune.
double lead_s(const Downlink& downlink) { return 0.03 + 0.03 * (downlink.end_s - downlink.time_s); }

} // namespace

const Downlink* DownlinkQueue::in_the_way_of(const Downlink& downlink) const
{
    const auto overlaps = [&](const Downlink& other) {
        return downlink.time_s - lead_s(downlink) < other.end_s &&
               other.time_s - lead_s(other) < downlink.end_s;
    };
    // Nothing can get ahead of a frame that the radio has already.
    if (last_ && downlink.time_s - lead_s(downlink) < last_->end_s)
        return &*last_;
    const auto found = std::find_if(waiting_.begin(), waiting_.end(), overlaps);
    return found == waiting_.end() ? nullptr : &*found;
}

DownlinkVerdict DownlinkQueue::add(DownlinkRequest request, std::optional<double> now_s)
{
    if (!policy_.band.holds(request.freq_hz, request.transmitter.bw_hz))
        return {Refusal::frequency};
    if (request.when == DownlinkRequest::When::gps_time)
        return {Refusal::no_gps};
    if (!now_s)
        return {Refusal::too_late};

    const double airtime_s = request.transmitter.airtime_s(request.payload.size());
    Downlink downlink{std::move(request), 0, airtime_s, 1};
    const auto start_at = [&](double time_s) {
        downlink.time_s = time_s;
        downlink.start = Timestamp(time_s);
        downlink.end_s = time_s + airtime_s;
    };
    if (downlink.request.when == DownlinkRequest::When::now) {
        const double lead = 2 * lead_s(downlink);
        start_at(*now_s + lead + slack_s / 2);
        while (const Downlink* other = in_the_way_of(downlink))
            start_at(other->end_s + lead);
    } else {
        start_at(downlink.request.time_s);
        downlink.start = downlink.request.time.value_or(downlink.start);
    }
    if (downlink.time_s - *now_s < lead_s(downlink))
        return {Refusal::too_late};
    if (downlink.time_s - *now_s > furthest_s)
        return {Refusal::too_early};
    if (waiting_.size() == max_waiting || in_the_way_of(downlink) != nullptr)
        return {Refusal::collision};

    DownlinkVerdict verdict;
    if (policy_.full_power_dbm && downlink.request.power_dbm) {
        const double excess_db = *downlink.request.power_dbm - *policy_.full_power_dbm;
        downlink.amplitude = std::pow(10, std::min(excess_db, 0.0) / 20);
        verdict.power_dbm = excess_db > 0 ? policy_.full_power_dbm : std::nullopt;
    }
    waiting_.push_back(downlink);
    waiting_.sort([](const Downlink& a, const Downlink& b) { return a.time_s < b.time_s; });
    return verdict;
}

std::optional<Downlink> DownlinkQueue::take_due(double now_s)
{
    for (; !waiting_.empty() && waiting_.front().time_s < now_s; waiting_.pop_front())
        ++missed_;
    if (waiting_.empty() || (last_ && now_s < last_->end_s) ||
        waiting_.front().time_s - now_s > lead_s(waiting_.front()) + slack_s)
        return std::nullopt;
    last_ = waiting_.front();
    waiting_.pop_front();
    return last_;
}

} // namespace gr::chirphop::gateway
