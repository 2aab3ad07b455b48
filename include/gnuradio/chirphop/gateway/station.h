// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/server.h>
#include <gnuradio/chirphop/gateway/source.h>
#include <gnuradio/chirphop/gateway/status.h>
#include <gnuradio/chirphop/output.h>

namespace gr::chirphop::gateway {

struct StationConfig {
    Listening listening; ///< at the source's rate and centre
    std::vector<Output> outputs{};
    std::vector<ServerFactory> servers{};
    DownlinkPolicy downlinks{};
    Report report = [](const std::string&) {};
    /// Gets the message for each failed copy, if the `listening` gives those.
    std::optional<Output> copy_output{};
    bool shows_sent = false; ///< the outputs also get what has been sent, with the key `sent`
};

/// All of a gateway that comes after its source: samples go in, frames reach every output and
/// server, and the servers' downlinks go back to the source. Each modem, output and server has a
/// thread and a bounded queue, so none can hold up another. Call it from one thread.
class CHIRPHOP_API Station
{
public:
    /// `source` must outlive it. Throws std::invalid_argument for a bad configuration.
    Station(const StationConfig& config, const Source& source);
    ~Station();

    /// Takes what the source has read. Throws if a modem's thread has failed.
    void push(Chunk chunk);

    /// Decodes and writes all that waits.
    void finish();

    StationStatus status() const;

    /// Its transmit queue, which any thread may use.
    DownlinkScheduler& downlinks();

    /// The channels on which a frame is on the air, as known up to a time on the radio's clock.
    std::pair<std::vector<ChannelBand>, double> busy_channels() const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway
