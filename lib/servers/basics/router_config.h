// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "servers/wire.h"

namespace gr::chirphop::gateway::basics {

constexpr std::int64_t max_freq_hz = 10'000'000'000;

/// An empty list for one that is missing or null.
nlohmann::json list_in(const nlohmann::json& message, const char* key);

/// Servers write 64-bit numbers with a sign or without.
std::uint64_t word_in(const nlohmann::json& value, const char* key);

/// What a server says in its router_config.
struct RouterConfig {
    struct DataRate {
        int sf; ///< 0 is FSK, and -1 is not in use
        double bw_hz;
        bool is_downlink_only;
    };

    /// With the rules and the beacon of its region. Its band holds every downlink whose
    /// centre is in the `range`.
    ChannelPlan plan;
    std::optional<FrequencyRange> range;
    std::vector<DataRate> data_rates;
    std::optional<double> max_eirp_dbm;
    std::optional<BeaconFormat> beacon; ///< that it asks for
    /// Only frames of these networks are wanted; all, if there are none.
    std::vector<std::int64_t> net_ids;
    std::vector<std::pair<std::uint64_t, std::uint64_t>> join_euis;
    /// What follows "Join" and "Dev" in keys: Eui, or for AWS EUI.
    std::string eui_spelling;

    /// Throws if it cannot read the message.
    explicit RouterConfig(const nlohmann::json& message);

    /// The rate of this number. Throws std::invalid_argument if there is none.
    const DataRate& data_rate(const nlohmann::json& number) const;

    /// A downlink carries no power, and gets that of its region, or a lower `max_eirp_dbm`.
    double power_dbm_at(double freq_hz) const;
};

} // namespace gr::chirphop::gateway::basics
