// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "servers/airtime_ledger.h"

namespace gr::chirphop::gateway {

/// Accepts or refuses downlinks, and hands each over shortly before its time: a radio retunes as
/// soon as it gets a frame, so the one before must have ended.
class DownlinkQueue
{
public:
    using Gps = std::optional<GpsReference>;

    explicit DownlinkQueue(DownlinkPolicy policy) : policy_(std::move(policy)) {}

    /// `now_s` is empty while the radio's clock is unknown.
    DownlinkVerdict add(DownlinkRequest request, std::optional<double> now_s, const Gps& gps = {});

    /// A beacon pushes aside what waits in its way.
    Refusal add_beacon(DownlinkRequest request, double now_s, const GpsReference& gps);
    void cancel_beacons();

    /// The next frame, if its time is near. Those that it is too late for are dropped, and so are
    /// those whose GPS time is no longer known.
    std::optional<Downlink> take_due(double now_s, const Gps& gps = {});

    /// Follows the radio's clock. If that has been set back, all that is on its old scale is
    /// dropped.
    void advance(double now_s);

    bool is_empty() const { return waiting_.empty(); }
    std::int64_t missed() const { return missed_; }
    const AirtimeLedger& ledger() const { return ledger_; }

private:
    const BandRules& rules_for(const DownlinkRequest& request) const;
    SubBand sub_band_of(const DownlinkRequest& request) const;
    bool keeps_rules(const DownlinkRequest& request) const;
    /// Whatever the time.
    Refusal refusal_for(const DownlinkRequest& request) const;
    const Downlink* in_the_way_of(const Downlink& downlink) const;
    void find_room(Downlink& downlink, double now_s) const;
    DownlinkVerdict accept(Downlink downlink);
    void drop_if(const std::function<bool(const Downlink&)>& is_missed);

    DownlinkPolicy policy_;
    std::list<Downlink> waiting_; ///< in order of time
    std::optional<Downlink> last_;
    AirtimeLedger ledger_;
    double now_s_ = -HUGE_VAL;
    std::int64_t missed_ = 0;
};

} // namespace gr::chirphop::gateway
