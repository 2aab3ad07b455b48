// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/air.h>

#include <gnuradio/chirphop/listening.h>

#include "base/require.h"

#include <cmath>

namespace gr::chirphop {

void AirConfig::check() const
{
    constexpr double offset_limit_hz = 500e3;
    constexpr double drift_limit_hz_s = 5e3;
    constexpr double ppm_limit = 300;
    require(std::abs(ppm) <= ppm_limit, "a crystal error of {} ppm is out of range: give -{} to {}",
            ppm, ppm_limit, ppm_limit);
    require(max_offset_hz.value_or(0) >= 0 && max_offset_hz.value_or(0) <= offset_limit_hz,
            "the largest carrier offset must be 0 to {}", hertz(offset_limit_hz));
    require(max_drift_hz_s.value_or(0) >= 0 && max_drift_hz_s.value_or(0) <= drift_limit_hz_s,
            "the largest drift must be 0 to {} Hz/s", drift_limit_hz_s);
}

AirConfig air_from(const Settings& settings)
{
    return {settings.flag("interference_removal").value_or(true), settings.hertz("max_offset_hz"),
            settings.number("max_drift_hz_s")};
}

const SettingGroup& air_settings()
{
    static const auto& group =
        *new SettingGroup{SettingGroup::Use::strategy,
                          "The air, for every modem",
                          {{"max_offset_hz", "max-offset", "HZ",
                            "how far to search for a transmitter's carrier (default: the modem's)"},
                           {"max_drift_hz_s", "max-drift", "HZ/S",
                            "how fast that carrier may drift (default: the modem's)"},
                           {"interference_removal", "no-interference-removal", "",
                            "leave carriers, clicks, bursts and other chirps in the samples"}}};
    return group;
}

} // namespace gr::chirphop
