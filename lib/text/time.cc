// SPDX-License-Identifier: GPL-3.0-or-later

#include "text/text.h"

#include <ctime>
#include <regex>

namespace gr::chirphop {
namespace {

constexpr double year_2200_s = 7258118400;

double fraction_in(const std::string& digits)
{
    return parse_hertz("0." + digits + "0").value_or(0);
}

std::optional<Timestamp> time_of_date(const std::string& text)
{
    static const std::regex form(
        R"((\d{4})-(\d\d)-(\d\d)[Tt ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)"
        R"( ?(?:[Zz]|UTC|([-+])([01]\d):?([0-5]\d)?)?)");
    std::smatch parts;
    if (!std::regex_match(text, parts, form))
        return std::nullopt;
    const auto number = [&](int part) { return parts[part].matched ? std::stoi(parts[part]) : 0; };
    std::tm date{};
    date.tm_year = number(1) - 1900;
    date.tm_mon = number(2) - 1;
    date.tm_mday = number(3);
    date.tm_hour = number(4);
    date.tm_min = number(5);
    const std::int64_t minute_s = timegm(&date); // which carries over what is out of range
    if (date.tm_mon != number(2) - 1 || date.tm_hour != number(4) || number(6) > 60)
        return std::nullopt;
    const int offset_s = (parts[8] == "-" ? -60 : 60) * (60 * number(9) + number(10));
    return Timestamp(minute_s + number(6) - offset_s, fraction_in(parts[7]));
}

} // namespace

std::string second_text(double unix_time_s)
{
    const std::string text = utc_text(unix_time_s);
    return text.substr(0, text.find('.')) + "Z";
}

std::optional<Timestamp> parse_time(const std::string& text)
{
    constexpr std::size_t max_letters = 64;
    if (text.size() > max_letters)
        return std::nullopt;
    std::optional<Timestamp> time = time_of_date(text);
    if (const std::optional<double> seconds = parse_hertz(text);
        seconds && std::isdigit(static_cast<unsigned char>(text.back())) != 0)
        time = Timestamp(*seconds);
    return time && time->seconds() >= 0 && time->seconds() < year_2200_s ? time : std::nullopt;
}

} // namespace gr::chirphop
