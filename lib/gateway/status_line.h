// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/station.h>

#include <string>

namespace gr::chirphop::gateway {

/// Describes the gateway's state. Counts run from the start; load and clipping are
/// since the last line.
class StatusLine
{
public:
    std::string text(const StationStatus& station);

private:
    Clock::time_point last_ = Clock::now();
    std::vector<double> busy_s_;
    double clipped_s_ = 0;
};

} // namespace gr::chirphop::gateway
