// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/gps.h>

#include "base/require.h"
#include "text/key_value_file.h"
#include "text/location.h"

#include <boost/algorithm/string/split.hpp>

#include <charconv>

namespace gr::chirphop {
namespace {

constexpr double max_height_m = 1e5;

/// NaN unless the whole text is a number.
double decimal_in(const std::string& text)
{
    double value = NAN;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value).ptr == end ? value
                                                                                          : NAN;
}

bool is_on_earth(const Location& place)
{
    return std::abs(place.latitude_deg) <= 90 && std::abs(place.longitude_deg) <= 180 &&
           std::abs(place.height_m) <= max_height_m;
}

/// NMEA writes 48 degrees and 7.038 minutes as 4807.038.
double degrees_in(const std::string& text, bool is_negative)
{
    const double value = decimal_in(text);
    return (is_negative ? -1 : 1) * (std::floor(value / 100) + std::fmod(value, 100) / 60);
}

} // namespace

Location parse_location(const std::string& text)
{
    const std::vector<std::string> words = words_of(text);
    const Location place = words.size() == 2 || words.size() == 3
                               ? Location{decimal_in(words[0]), decimal_in(words[1]),
                                          words.size() == 3 ? decimal_in(words[2]) : 0}
                               : Location{NAN};
    require(is_on_earth(place),
            "'{}' is not a location: write degrees north, degrees east and metres, as in "
            "46.56,8.56,2106",
            text);
    return place;
}

std::optional<Location> location_in_gga(const std::string& sentence)
{
    enum Field { latitude = 2, north, longitude, east, quality, height = 9 };
    std::vector<std::string> fields;
    boost::split(fields, sentence, [](char letter) { return letter == ','; });
    if (fields.size() <= height || !(decimal_in(fields[quality]) > 0))
        return std::nullopt;
    const Location place{degrees_in(fields[latitude], fields[north] == "S"),
                         degrees_in(fields[longitude], fields[east] == "W"),
                         decimal_in(fields[height])};
    return is_on_earth(place) ? std::optional(place) : std::nullopt;
}

} // namespace gr::chirphop
