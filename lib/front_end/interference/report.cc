// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/interference.h>

#include "base/require.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::chirphop {
namespace {

constexpr std::size_t max_carriers = 3;
/// Carriers that are closer than this are one, which several channels or antennas have heard.
constexpr double same_carrier_hz = 3e3;
/// A smaller share of the time, or a shorter time, is not worth a user's attention.
constexpr double min_share = 0.005;
constexpr double min_seconds = 0.01;

} // namespace

Interference& Interference::operator+=(const Interference& other)
{
    listened_s += other.listened_s;
    carriers_s += other.carriers_s;
    chirps_s += other.chirps_s;
    blanked_s += other.blanked_s;
    gain_steps += other.gain_steps;

    std::vector<Carrier> all = std::move(carriers);
    all.insert(all.end(), other.carriers.begin(), other.carriers.end());
    std::stable_sort(all.begin(), all.end(), [](const Carrier& a, const Carrier& b) {
        return a.power_dbfs > b.power_dbfs;
    });
    carriers.clear();
    for (const Carrier& carrier : all) {
        const bool is_known =
            std::any_of(carriers.begin(), carriers.end(), [&](const Carrier& known) {
                return std::abs(known.freq_hz - carrier.freq_hz) < same_carrier_hz;
            });
        if (!is_known && carriers.size() < max_carriers)
            carriers.push_back(carrier);
    }
    return *this;
}

std::string Interference::text() const
{
    std::vector<std::string> parts;
    const auto add = [&](const char* what, double seconds) {
        const bool counts = seconds > std::max(min_seconds, min_share * listened_s);
        if (counts)
            parts.push_back(fmt::format("{} {:.1f} %", what, 100 * seconds / listened_s));
        return counts;
    };
    if (add("carriers", carriers_s) && !carriers.empty()) {
        std::vector<std::string> places;
        places.reserve(carriers.size());
        for (const Carrier& carrier : carriers)
            places.push_back(fmt::format("{} at {:.0f} dBFS",
                                         hertz(100 * std::round(carrier.freq_hz / 100)),
                                         carrier.power_dbfs));
        parts.back() += fmt::format(" ({})", fmt::join(places, ", "));
    }
    add("other chirps", chirps_s);
    add("clicks and bursts", blanked_s);
    if (gain_steps > 0)
        parts.push_back(fmt::format("{} step(s) of gain", gain_steps));
    return fmt::to_string(fmt::join(parts, ", "));
}

} // namespace gr::chirphop
