// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/station.h>

namespace gr::chirphop::gateway {

struct PageConfig {
    /// The file that an output keeps. Without one, the page keeps a short history of its own in
    /// memory.
    std::optional<std::string> history{};
    /// The address of the map's tiles, with {z}, {x} and {y} in it.
    std::optional<std::string> map_tiles{};
    std::optional<Location> location{}; ///< the gateway's
};

/// Serves a gateway's live page, the same data as JSON, and metrics for Prometheus. It works on a
/// thread of its own, and no call waits for that.
class CHIRPHOP_API Dashboard
{
public:
    /// How often update() should be called: marks of interference are only as exact as this.
    static constexpr double update_interval_s = 0.2;

    /// `address` is [HOST:]PORT, on loopback if there is no host. Throws std::invalid_argument.
    explicit Dashboard(const std::string& address, const PageConfig& config = {});
    ~Dashboard();

    std::string url() const;

    /// For the Station that has this Listening, which must not outlive the dashboard. The page then
    /// starts afresh.
    Output output_for(const Listening& listening);

    void update(StationStatus status);

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

} // namespace gr::chirphop::gateway
