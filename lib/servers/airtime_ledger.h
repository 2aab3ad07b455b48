// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/downlinks.h>

#include <list>

namespace gr::chirphop::gateway {

/// A downlink for a receive window cannot wait, and may come this long before its sub-band opens.
/// So a node can join and be answered again at once.
constexpr double airtime_credit_s = 30;

/// Keeps the duty cycles as Semtech's station does: a frame of length T closes its sub-band for
/// T / duty cycle, and a little more, which pays for the credit within an hour. So no hour has more
/// than its share and one frame, and a restart forgets little.
class AirtimeLedger
{
public:
    /// The first time, from the downlink's own on, at which its sub-band has room for it.
    double opening_s(const SubBand& sub_band, const Downlink& downlink) const;

    /// Closes the sub-band for it, as soon as there is room.
    void book(const SubBand& sub_band, const Downlink& downlink);

    /// Counts a downlink that goes on the air.
    void count(const SubBand& sub_band, const Downlink& downlink);

    void forget_before(double now_s);

    /// For a clock that has been set. Only the total stays.
    void start_anew();

    double total_s() const { return total_s_; }
    std::vector<DownlinkScheduler::Usage> usage() const;

private:
    struct Closure {
        FrequencyRange range;
        double start_s;
        double end_s;
    };
    struct Account {
        SubBand sub_band;
        std::map<std::int64_t, double> airtime_s{}; ///< in each minute
    };

    std::list<Closure> closures_; ///< in order of time
    std::vector<Account> accounts_;
    double total_s_ = 0;
};

} // namespace gr::chirphop::gateway
