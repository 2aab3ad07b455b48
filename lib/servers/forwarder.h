// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/output.h>

#include "servers/downlink_queue.h"

#include <memory>

namespace gr::chirphop {

/// Throws std::invalid_argument, naming the setting and the fix.
void check(const ForwarderConfig& config);

/// The Semtech UDP packet forwarder, on a thread of its own. Its socket is connected, so it gets
/// only the server's datagrams.
class Forwarder
{
public:
    /// Its thread calls these.
    struct Radio {
        std::function<std::optional<double>()> now_s; ///< on the radio's clock, if that runs
        std::function<void(const Downlink&)> send;
    };

    /// `channels_hz` gives the frames their `chan`. Throws std::invalid_argument for a bad setting,
    /// but only reports a server that cannot be reached.
    Forwarder(const ForwarderConfig& config, std::vector<double> channels_hz, Radio radio,
              Report report);
    Forwarder(const Forwarder&) = delete;
    Forwarder& operator=(const Forwarder&) = delete;
    /// Sends what waits, and the last statistics.
    ~Forwarder();

    /// Throws std::invalid_argument if the record lacks a key.
    void write(const Record& frame);

    /// For the statistics: frames that failed, and were not written.
    void count_bad(std::int64_t count);

    std::string eui() const;

    struct Status {
        bool is_answered = false; ///< the server has answered lately
        std::int64_t sent = 0;    ///< downlinks
        std::int64_t refused = 0;
    };
    Status status() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop
