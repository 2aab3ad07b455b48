// SPDX-License-Identifier: GPL-3.0-or-later

#include "gateway/tuning.h"

#include "receiver/coverage.h"

#include <cmath>
#include <tuple>

namespace gr::chirphop::gateway {
namespace {

/// The share of its rate that a radio's filter passes flat.
constexpr double flat_share = 0.8;
constexpr double center_step_hz = 12.5e3;
/// No rate above this is worth its CPU time only to move DC.
constexpr double max_rate_for_dc_hz = 5e6;

struct Coverage {
    int missed = 0;
    int with_dc = 0;
};

/// The greater, the better.
auto merit_of(const Tuning& tuning, const std::vector<ChannelBand>& bands)
{
    Coverage needed;
    Coverage optional;
    double furthest_hz = 0;
    double clearance_hz = 2 * dc_guard_hz;
    const auto add = [&](const ChannelBand& band, Coverage& coverage) {
        if (!tuning.covers(band, flat_share)) {
            ++coverage.missed;
            return;
        }
        const double offset_hz = std::abs(band.freq_hz - tuning.center_hz);
        furthest_hz = std::max(furthest_hz, offset_hz + band.bw_hz / 2);
        if (tuning.has_dc_on(band))
            ++coverage.with_dc;
        else
            clearance_hz = std::min(clearance_hz, offset_hz - band.bw_hz / 2);
    };
    for (const ChannelBand& band : bands)
        if (!band.is_optional)
            add(band, needed);
    for (const ChannelBand& band : bands)
        if (band.is_optional && needed.missed == 0)
            add(band, optional);
    return std::tuple(-needed.missed, -std::max(tuning.rate_hz, max_rate_for_dc_hz),
                      -needed.with_dc, -optional.missed, -optional.with_dc, -tuning.rate_hz,
                      clearance_hz > 1.5 * dc_guard_hz, -furthest_hz);
}

} // namespace

Tuning choose_tuning(const std::vector<ChannelBand>& bands, std::vector<double> rates_hz,
                     std::optional<double> center_hz)
{
    std::sort(rates_hz.begin(), rates_hz.end());
    Tuning best{rates_hz.back(), center_hz.value_or(bands.front().freq_hz)};
    auto best_merit = merit_of(best, bands);
    for (const double rate_hz : rates_hz) {
        const auto reach = static_cast<int>(
            std::min(flat_share * rate_hz / 2, max_rate_for_dc_hz * 4) / center_step_hz);
        for (const ChannelBand& near : bands)
            for (int step = -reach; step <= reach; ++step) {
                const Tuning tuning{rate_hz,
                                    center_hz.value_or(near.freq_hz + step * center_step_hz)};
                if (const auto merit = merit_of(tuning, bands); merit > best_merit)
                    std::tie(best, best_merit) = std::pair(tuning, merit);
            }
    }
    return best;
}

} // namespace gr::chirphop::gateway
