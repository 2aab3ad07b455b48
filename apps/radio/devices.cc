// SPDX-License-Identifier: GPL-3.0-or-later

#include "devices.h"

#include "base/require.h"
#include "text/spelling.h"

#include <fmt/format.h>

namespace gr::chirphop::radio {
namespace {

/// Of the gain's range, unless the user or the radio's profile gives one.
constexpr double rx_gain_share = 0.6;
/// Low, because only the user knows what amplifier follows and what power is legal.
constexpr double tx_gain_share = 0.5;

void set_gain(const GainControl& control, const std::string& stage, double gain_db)
{
    is_chosen(stage, control.stages, "gain stage");
    const auto [min_db, max_db] = control.range_db(stage);
    require(gain_db >= min_db && gain_db <= max_db,
            "a gain of {} dB is out of this radio's range{}: give {} to {}", gain_db,
            stage.empty() ? "" : " for " + stage, min_db, max_db);
    control.set(stage, gain_db);
}

void set_stages(const GainControl& control, const gateway::StageGains& gains)
{
    for (const auto& [stage, gain_db] : gains)
        set_gain(control, stage, gain_db);
}

void set_overall(const GainControl& control, std::optional<double> gain_db, double default_share)
{
    const auto [min_db, max_db] = control.range_db("");
    set_gain(control, "", gain_db.value_or(min_db + default_share * (max_db - min_db)));
}

/// An overall gain from 0 dB, at which this stage reduces most.
GainControl as_gain(const GainControl& control, const std::string& reduction)
{
    const std::pair<double, double> range_db = control.range_db(reduction);
    return {{},
            [=](const std::string& /*all*/) {
                return std::pair(0.0, range_db.second - range_db.first);
            },
            [=](const std::string& /*all*/, double gain_db) {
                control.set(reduction, range_db.second - gain_db);
            }};
}

} // namespace

std::vector<double> rates_to_try(const gateway::RadioRequest& request, const RadioProfile& profile,
                                 const std::function<double(double)>& nearest)
{
    if (request.rate_hz)
        return {*request.rate_hz};
    std::vector<double> rates;
    for (const double mega : {0.5, 1.0, 2.0, 2.4, 2.5, 4.0, 5.0, 8.0, 10.0, 12.5, 20.0, 25.0})
        rates.push_back(nearest(std::clamp(mega * 1e6, profile.min_rate_hz, profile.max_rate_hz)));
    return rates;
}

void set_rx_gain(const GainControl& control, const gateway::RadioRequest& request,
                 const RadioProfile& profile)
{
    if (!profile.gain_reduction.empty())
        set_overall(as_gain(control, profile.gain_reduction), request.gain_db, rx_gain_share);
    else if (request.gain_db || profile.rx_gains.empty())
        set_overall(control, request.gain_db, rx_gain_share);
    else
        set_stages(control, profile.rx_gains);
    set_stages(control, request.stage_gains);
}

void set_tx_gain(const GainControl& control, const gateway::RadioRequest& request)
{
    set_overall(control, request.tx_gain_db, tx_gain_share);
    set_stages(control, request.tx_stage_gains);
}

bool is_chosen(const std::string& wanted, const std::vector<std::string>& choices, const char* what)
{
    if (!wanted.empty() && std::count(choices.begin(), choices.end(), wanted) == 0) {
        require(!choices.empty(), "this radio has no {} '{}': it has none to choose", what, wanted);
        throw std::invalid_argument(
            fmt::format("this radio has no {} {}", what, quoted_among(wanted, choices)));
    }
    return !wanted.empty();
}

void check_frequency(double freq_hz, double lowest_hz, double highest_hz)
{
    require(freq_hz >= lowest_hz && freq_hz <= highest_hz,
            "this radio cannot tune to {}: it covers {} to {}", hertz(freq_hz), hertz(lowest_hz),
            hertz(highest_hz));
}

} // namespace gr::chirphop::radio
