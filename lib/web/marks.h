// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/status.h>

#include <deque>

namespace gr::chirphop::web {

/// Where and when interference was removed, from how the channels' totals grow between two reports.
class Marks
{
public:
    void update(const std::vector<gateway::ModemStatus>& modems);

    /// Those that end at this time or later. Each has a `kind`, a time, a duration, a centre and a
    /// width.
    std::vector<Record> since(double time_s) const;

private:
    struct Mark {
        std::string_view kind;
        double start_s;
        double end_s;
        ChannelBand band;
    };

    void compare(const gateway::ChannelInterference& now, const Interference& before,
                 double start_s, double end_s);
    void add(const Mark& mark);

    std::vector<gateway::ModemStatus> last_;
    std::deque<Mark> marks_;
};

} // namespace gr::chirphop::web
