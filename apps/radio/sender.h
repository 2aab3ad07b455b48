// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "devices.h"

#include <gnuradio/top_block.h>

namespace gr::chirphop::radio {

class BurstMonitor;

/// Takes the command's bursts to a USRP's sink, and tells the command of those that fail.
class Sender
{
public:
    /// Adds its blocks to the flowgraph.
    Sender(gr::top_block& top, Sink sink, Tell tell);

    void send(const gateway::Message& burst);

    /// Lets the flowgraph end after the last burst.
    void finish();

private:
    pmt::pmt_t tuning_command(double freq_hz);

    std::shared_ptr<BurstMonitor> monitor_; ///< must outlive the sink, whose thread calls it
    Sink sink_;
    double freq_hz_; ///< of the last burst
    gr::block_sptr bursts_;
};

} // namespace gr::chirphop::radio
