// SPDX-License-Identifier: GPL-3.0-or-later

#include "plans/doppler_settings.h"

#include "base/require.h"
#include "text/text.h"

namespace gr::chirphop {
namespace {

/// Python may give a number for it. Companion gives an empty text for none.
std::string word_for(const Settings& settings, const char* keyword)
{
    if (settings.has(keyword) && !settings.is_text(keyword))
        return fmt::format("{}", settings.number(keyword).value_or(0));
    return settings.text(keyword).value_or("");
}

} // namespace

void read_doppler_settings(AirConfig& air, const Settings& settings)
{
    if (const std::string time = word_for(settings, "start_time"); !time.empty()) {
        air.start_time = parse_time(time);
        require(air.start_time.has_value(),
                "{} is no time: write it as in 2026-01-02T03:04:05Z, or give Unix seconds",
                settings.spelled("start_time"));
    }
    const std::string table = settings.text("doppler_file").value_or("");
    const std::string elements = settings.text("tle").value_or("");
    const std::string rigctl = word_for(settings, "rigctl");
    const int sources =
        (table.empty() ? 0 : 1) + (elements.empty() ? 0 : 1) + (rigctl.empty() ? 0 : 1);
    require(sources <= 1, "give only one of {}, {} and {}", settings.spelled("doppler_file"),
            settings.spelled("tle"), settings.spelled("rigctl"));
    // The command tells of options that nothing has read, and Python refuses those never asked for.
    const bool has_location = settings.has("location");
    const bool has_satellite = settings.has("satellite");
    if (!table.empty())
        air.doppler = doppler_from_file(table);
    if (!rigctl.empty())
        air.doppler = doppler_from_rigctl(rigctl);
    if (elements.empty())
        return;
    const std::string location = has_location ? settings.text("location").value_or("") : "";
    require(!location.empty(), "{} needs the station's place: give {}, as in 52.5,13.4,40",
            settings.spelled("tle"), settings.spelled("location"));
    air.doppler = doppler_from_orbit(elements, has_satellite ? word_for(settings, "satellite") : "",
                                     parse_location(location));
}

} // namespace gr::chirphop
