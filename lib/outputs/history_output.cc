// SPDX-License-Identifier: GPL-3.0-or-later

#include "outputs/history_output.h"

#include "history/database.h"
#include "text/text.h"

#include <fmt/core.h>

namespace gr::chirphop {

Output history_output(const std::string& path, const history::Limits& limits)
{
    const auto kept = std::make_shared<history::History>(path, limits);
    return {path,
            [kept](const Record& frame) -> Job { return [kept, frame] { kept->add(frame); }; },
            [kept] { kept->prune(); }};
}

std::optional<std::string> note_on_history_days(const OutputsConfig& config, double unix_time_s)
{
    if (!config.history)
        return std::nullopt;
    double days = 0;
    try {
        days = history::History(*config.history).database().value("SELECT days FROM limits");
    } catch (const std::runtime_error&) {
        return std::nullopt; // its output tells of that
    }
    const double age_days = (unix_time_now() - unix_time_s) / 86400;
    if (age_days <= days)
        return std::nullopt;
    return fmt::format(
        "the recording is {:.1f} days old, and the history forgets frames after {:g} "
        "days: give --history-days more than that age to keep them",
        age_days, days);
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
