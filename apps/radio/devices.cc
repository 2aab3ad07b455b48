// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include "core/require.h"

#include <fmt/format.h>

namespace gr::chirphop::radio {

std::vector<double> rates_to_try(const gateway::RadioRequest& request,
                                 const std::function<double(double)>& nearest)
{
    if (request.rate_hz)
        return {*request.rate_hz};
    std::vector<double> rates;
    for (const double mega : {0.5, 1.0, 2.0, 2.4, 2.5, 4.0, 5.0, 8.0, 10.0, 12.5, 20.0, 25.0})
        rates.push_back(nearest(mega * 1e6));
    return rates;
}

double gain_within(std::optional<double> wanted_db, double min_db, double max_db, double share)
{
    const double gain_db = wanted_db.value_or(min_db + share * (max_db - min_db));
    require(gain_db >= min_db && gain_db <= max_db,
            "a gain of {} dB is out of this radio's range: give {} to {}", gain_db, min_db, max_db);
    return gain_db;
}

bool is_chosen(const std::string& wanted, const std::vector<std::string>& choices, const char* what)
{
    require(wanted.empty() || std::count(choices.begin(), choices.end(), wanted) > 0,
            "this radio has no {} '{}': choose from {}", what, wanted, fmt::join(choices, ", "));
    return !wanted.empty();
}

void check_frequency(double freq_hz, double lowest_hz, double highest_hz)
{
    require(freq_hz >= lowest_hz && freq_hz <= highest_hz,
            "this radio cannot tune to {}: it covers {} to {}", hertz(freq_hz), hertz(lowest_hz),
            hertz(highest_hz));
}

} // namespace gr::chirphop::radio
