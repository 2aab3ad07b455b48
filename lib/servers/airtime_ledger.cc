// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/airtime_ledger.h"

namespace gr::chirphop::gateway {
namespace {

constexpr double minute_s = 60;
constexpr double hour_s = 3600;
/// A server may name new sub-bands without end.
constexpr std::size_t max_accounts = 64;

FrequencyRange closed_by(const SubBand& sub_band, const Downlink& downlink)
{
    const double freq_hz = downlink.request.freq_hz;
    const double half_hz = downlink.request.transmitter.bw_hz / 2;
    return sub_band.is_per_channel ? FrequencyRange{freq_hz - half_hz, freq_hz + half_hz}
                                   : sub_band.range;
}

double closure_s(const SubBand& sub_band, const Downlink& downlink)
{
    return (downlink.end_s - downlink.time_s) / sub_band.duty_cycle.value_or(1) *
           (1 + airtime_credit_s / hour_s);
}

} // namespace

double AirtimeLedger::opening_s(const SubBand& sub_band, const Downlink& downlink) const
{
    double start_s = downlink.time_s;
    for (const Closure& other : closures_) {
        const bool is_same = sub_band.is_per_channel
                                 ? other.range.holds(downlink.request.freq_hz, 0)
                                 : other.range == sub_band.range;
        if (is_same && other.end_s > start_s &&
            other.start_s < start_s + closure_s(sub_band, downlink))
            start_s = other.end_s;
    }
    return start_s;
}

void AirtimeLedger::book(const SubBand& sub_band, const Downlink& downlink)
{
    if (!sub_band.duty_cycle)
        return;
    const double start_s = opening_s(sub_band, downlink);
    closures_.push_back(
        {closed_by(sub_band, downlink), start_s, start_s + closure_s(sub_band, downlink)});
    closures_.sort([](const Closure& a, const Closure& b) { return a.start_s < b.start_s; });
}

void AirtimeLedger::count(const SubBand& sub_band, const Downlink& downlink)
{
    total_s_ += downlink.end_s - downlink.time_s;
    auto account = std::find_if(accounts_.begin(), accounts_.end(),
                                [&](const Account& each) { return each.sub_band == sub_band; });
    if (account == accounts_.end()) {
        if (accounts_.size() == max_accounts)
            return;
        account = accounts_.insert(account, {sub_band});
    }
    account->airtime_s[std::llround(downlink.time_s / minute_s)] +=
        downlink.end_s - downlink.time_s;
}

void AirtimeLedger::forget_before(double now_s)
{
    closures_.remove_if([=](const Closure& each) { return each.end_s < now_s; });
    for (auto& [sub_band, minutes] : accounts_)
        minutes.erase(minutes.begin(),
                      minutes.upper_bound(std::llround((now_s - hour_s) / minute_s)));
}

void AirtimeLedger::start_anew()
{
    closures_.clear();
    accounts_.clear();
}

std::vector<DownlinkScheduler::Usage> AirtimeLedger::usage() const
{
    std::vector<DownlinkScheduler::Usage> all;
    for (const auto& [sub_band, minutes] : accounts_) {
        all.push_back({sub_band.range, 0, sub_band.duty_cycle});
        for (const auto& [minute, airtime_s] : minutes)
            all.back().share += airtime_s / hour_s;
    }
    return all;
}

} // namespace gr::chirphop::gateway
