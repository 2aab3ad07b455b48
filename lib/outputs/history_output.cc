// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/history_output.h"

namespace gr::chirphop {

Output history_output(const std::string& path, const history::Limits& limits)
{
    const auto kept = std::make_shared<history::History>(path, limits);
    return {path,
            [kept](const Record& frame) -> Job { return [kept, frame] { kept->add(frame); }; },
            [kept] { kept->prune(); }};
}

std::vector<Record> recall_history(const OutputsConfig& config,
                                   const std::vector<Protocol>& protocols)
{
    if (!config.history)
        return {};
    try {
        return history::History(*config.history).recall(protocols);
    } catch (const std::runtime_error&) {
        return {}; // its output tells of that
    }
}

} // namespace gr::chirphop
