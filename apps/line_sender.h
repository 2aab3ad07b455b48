// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/gateway.h>

#include <atomic>
#include <thread>

namespace gr::chirphop::app {

/// Sends each line of standard input as a payload, on a thread of its own. It reads no further
/// while the gateway's queue is full.
class LineSender
{
public:
    /// `gateway` must outlive it.
    explicit LineSender(gateway::Gateway& gateway);
    LineSender(const LineSender&) = delete;
    LineSender& operator=(const LineSender&) = delete;
    ~LineSender();

private:
    void run();
    void send(std::string line);

    gateway::Gateway& gateway_;
    std::atomic<bool> is_ending_ = false;
    std::thread thread_;
};

} // namespace gr::chirphop::app
