// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/downlinks.h>

#include <list>

namespace gr::chirphop::gateway {

/// Accepts or refuses downlinks, and hands each over shortly before its time: a radio retunes as
/// soon as it gets a frame, so the one before must have ended.
class DownlinkQueue
{
public:
    explicit DownlinkQueue(const DownlinkPolicy& policy) : policy_(policy) {}

    /// `now_s` is empty while the radio's clock is unknown.
    DownlinkVerdict add(DownlinkRequest request, std::optional<double> now_s);

    /// The next frame, if its time is near. Those that it is too late for are dropped.
    std::optional<Downlink> take_due(double now_s);

    bool is_empty() const { return waiting_.empty(); }
    std::int64_t missed() const { return missed_; }

private:
    const Downlink* in_the_way_of(const Downlink& downlink) const;

    DownlinkPolicy policy_;
    std::list<Downlink> waiting_; ///< in order of time
    std::optional<Downlink> last_;
    std::int64_t missed_ = 0;
};

} // namespace gr::chirphop::gateway
