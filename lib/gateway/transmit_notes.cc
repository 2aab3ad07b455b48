// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/transmit_notes.h"

#include "text/text.h"

#include <fmt/core.h>

namespace gr::chirphop::gateway {

std::vector<std::string> transmit_notes(const GatewayConfig& config, const DownlinkPolicy& policy)
{
    if (policy.band.high_hz == 0)
        return {};
    const Settings& settings = config.listening.settings();
    const bool has_udp = config.forwarder && !policy.enforces_rules;
    const bool keeps_rules =
        config.basics_station || policy.enforces_rules || config.has_local_programs();
    std::vector<std::string> notes{fmt::format("may send from {} to {}", hertz(policy.band.low_hz),
                                               hertz(policy.band.high_hz))};
    if (has_udp)
        notes.push_back(fmt::format(
            "the duty cycle of a UDP server's downlinks is that server's job, unless you give {}",
            settings.spelled("band_rules")));
    if (keeps_rules && policy.rules == BandRules{})
        notes.push_back(
            fmt::format("the band's rules are not known{}: give a {} that has them",
                        config.basics_station ? ", unless the server names a region" : "",
                        settings.spelled("plan")));
    else if (keeps_rules && !policy.full_power_dbm)
        notes.push_back(fmt::format(
            "the band's limit on power cannot be kept until you measure the radio's, and give {}",
            settings.spelled("tx_power_dbm")));
    if (policy.rules.demands_listening)
        notes.emplace_back("this region demands listen before talk, which this gateway cannot do: "
                           "its levels are not "
                           "calibrated, and a radio must get each downlink at least 30 ms before "
                           "it leaves. It can keep the other rules");
    return notes;
}

} // namespace gr::chirphop::gateway
