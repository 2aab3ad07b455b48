// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/protocol.h>

#include "outputs/mqtt_client.h"
#include "outputs/outlet.h"
#include "receiver/combiner.h"

#include <atomic>

namespace gr::chirphop::gateway {

struct LiveCombinerConfig {
    MqttConfig mqtt;
    std::vector<std::string> filters;
    std::vector<Protocol> protocols;
    std::vector<Output> outputs; ///< their frames have the key `site`
    Report report;
};

/// Combines the copies that gateways share through a broker, and outlasts that broker's failures.
class LiveCombiner
{
public:
    /// Throws std::invalid_argument for a bad setting.
    explicit LiveCombiner(LiveCombinerConfig config);

    /// Works until `stops` is set, and then delivers all that waits.
    void run(const std::atomic<bool>& stops);

private:
    bool listen();
    void take(const std::string& message);

    LiveCombinerConfig config_;
    MqttClient client_;
    Combiner combiner_;
    std::list<Outlet> outlets_;
    std::string state_; ///< of the connection, as it was last reported
    std::int64_t copies_ = 0;
    std::int64_t refused_ = 0;
    std::int64_t frames_ = 0;
};

} // namespace gr::chirphop::gateway
