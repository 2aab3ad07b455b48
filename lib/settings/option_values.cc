// SPDX-License-Identifier: GPL-3.0-or-later

#include "settings/option_values.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "text/text.h"

#include <charconv>

namespace gr::chirphop {

double to_hertz(const std::string& option, const std::string& text)
{
    const std::optional<double> hz = parse_hertz(text);
    require(hz.has_value(), "{}: '{}' is not a frequency: write 868100000, 868.1e6 or 868.1M",
            option, text);
    return hz.value_or(0);
}

double to_number(const std::string& option, const std::string& text)
{
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
    require(error == std::errc{} && rest == end && std::isfinite(value), "{}: '{}' is not a number",
            option, text);
    return value;
}

int to_integer(const std::string& option, const std::string& text)
{
    const std::optional<int> value = parse_integer(text);
    require(value.has_value(), "{}: '{}' is not a whole number, such as 12 or 0x34", option, text);
    return value.value_or(0);
}

std::string decimal_warning(const std::string& text, int value)
{
    constexpr int first_that_differs = 10;
    if (value < first_that_differs || value > 0xFF ||
        lower_case(text).find("0x") != std::string::npos)
        return "";
    return fmt::format("{} is decimal, and was read as {:#04x}: for hex, write 0x before it", value,
                       value);
}

std::vector<std::string> split(const std::string& text, char separator)
{
    std::vector<std::string> parts(1);
    for (const char letter : text)
        if (letter == separator)
            parts.emplace_back();
        else if (letter != ' ')
            parts.back() += letter;
    return parts;
}

} // namespace gr::chirphop
