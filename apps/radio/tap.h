// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "devices.h"
#include "gateway/stream_clock.h"

#include <gnuradio/sync_block.h>

namespace gr::chirphop::radio {

/// Sends a radio's samples to the command, with their times. If its output is connected, that gives
/// the first input again, with time, rate and centre tagged on every buffer for late subscribers.
class Tap : public gr::sync_block
{
public:
    /// What the source's tuning leaves at zero is read from the tags.
    Tap(int inputs, const Device& source, Tell tell);

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override;

private:
    void read_tags(int& count);
    void take_stamp(std::uint64_t sample, const Timestamp& time);
    void flush();

    Tuning given_;
    Tuning tuning_;
    std::function<void()> ask_for_stamp_;
    Tell tell_;
    gateway::StreamClock clock_;
    Timestamp first_time_;
    std::vector<Samples> gathered_;
};

} // namespace gr::chirphop::radio
