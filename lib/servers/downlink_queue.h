// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output_config.h>

#include "servers/semtech.h"

#include <list>

namespace gr::chirphop {

/// A frame to send. Times are on the radio's clock.
struct Downlink {
    Txpk txpk;
    double time_s;
    double end_s;
    double amplitude; ///< 1 is the radio's full power
};

/// Accepts or refuses downlinks, and hands each over shortly before its time: a radio retunes as
/// soon as it gets a frame, so the one before must have ended.
class DownlinkQueue
{
public:
    explicit DownlinkQueue(ForwarderConfig config) : config_(std::move(config)) {}

    struct Verdict {
        std::string error{};               ///< as a TX_ACK names it; empty if it will be sent
        std::optional<double> power_dbm{}; ///< if that is less than was asked for
    };

    /// `now_s` is empty while the radio's clock is unknown.
    Verdict add(Txpk txpk, std::optional<double> now_s);

    /// The next frame, if its time is near. Those that it is too late for are dropped.
    std::optional<Downlink> take_due(double now_s);

    bool is_empty() const { return waiting_.empty(); }
    std::int64_t missed() const { return missed_; }

private:
    const Downlink* in_the_way_of(const Downlink& downlink) const;

    ForwarderConfig config_;
    std::list<Downlink> waiting_; ///< in order of time
    std::optional<Downlink> last_;
    std::int64_t missed_ = 0;
};

} // namespace gr::chirphop
