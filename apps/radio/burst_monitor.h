// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "devices.h"

#include <gnuradio/block.h>

#include <deque>
#include <mutex>

namespace gr::chirphop::radio {

/// Reads the asynchronous messages of a USRP's sink, and tells the command once of each burst that
/// did not leave whole. It is in no flowgraph, because the last messages come after that has ended.
class BurstMonitor : public gr::block
{
public:
    BurstMonitor(gr::basic_block& sink, Tell tell);

    /// Notes a burst that goes to the sink. A negative time is "at once".
    void expect(double time_s);

    /// The sink calls this on a thread of its own.
    void post(pmt::pmt_t port, pmt::pmt_t message) override;

private:
    struct Burst {
        double time_s;
        bool has_failed = false;
    };

    Tell tell_;
    std::mutex mutex_;
    std::deque<Burst> bursts_; ///< the newest first
};

} // namespace gr::chirphop::radio
