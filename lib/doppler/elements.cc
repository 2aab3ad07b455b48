// SPDX-License-Identifier: GPL-3.0-or-later

#include "doppler/elements.h"

#include <gnuradio/chirphop/names.h>

#include "base/require.h"
#include "text/spelling.h"
#include "text/text.h"

#include <algorithm>
#include <set>
#include <sstream>

namespace gr::chirphop {
namespace {

// The format is that of Vallado et al. (2006), Revisiting Spacetrack Report #3, appendix B.
constexpr std::size_t line_letters = 69;

std::vector<std::string> trimmed_lines(std::string text)
{
    std::replace(text.begin(), text.end(), '\r', '\n');
    // A web page that is copied may have these in place of its spaces.
    const std::string no_break_space = "\xC2\xA0";
    std::string plain;
    for (std::size_t place = 0; place < text.size(); ++place)
        plain += text.compare(place, 2, no_break_space) == 0 ? (++place, ' ') : text[place];
    std::istringstream stream(plain);
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream >> std::ws, line);)
        if (line.front() != '#')
            lines.push_back(line.substr(0, line.find_last_not_of(" \t") + 1));
    return lines;
}

bool starts_with(const std::string& line, const char* start) { return line.rfind(start, 0) == 0; }

/// Without its leading zeros.
std::string catalogue_number(const std::string& digits)
{
    return digits.substr(std::min(digits.find_first_not_of("0 "), digits.size()));
}

std::string number_of(const Elements& elements)
{
    return catalogue_number(elements.first_line.substr(2, 5));
}

/// Its last digit is the sum of the others, in which a minus counts 1.
bool is_whole(const std::string& line)
{
    int sum = 0;
    for (const char letter : line.substr(0, line_letters - 1))
        sum += letter >= '0' && letter <= '9' ? letter - '0' : letter == '-' ? 1 : 0;
    return line.size() >= line_letters && line[line_letters - 1] == '0' + sum % 10;
}

std::vector<Elements> all_elements(const std::string& text)
{
    const std::vector<std::string> lines = trimmed_lines(text);
    std::vector<Elements> all;
    for (std::size_t index = 0; index + 1 < lines.size(); ++index) {
        if (!starts_with(lines[index], "1 ") || !starts_with(lines[index + 1], "2 "))
            continue;
        Elements& found = all.emplace_back(Elements{"", lines[index], lines[index + 1]});
        const std::string title =
            index == 0 || starts_with(lines[index - 1], "2 ") ? number_of(found) : lines[index - 1];
        const std::string name = title.substr(starts_with(title, "0 ") ? 2 : 0, line_letters);
        found.name = printable({name.begin(), name.end()});
    }
    return all;
}

Elements checked(Elements elements)
{
    require(is_whole(elements.first_line) && is_whole(elements.second_line) &&
                elements.first_line.substr(2, 5) == elements.second_line.substr(2, 5),
            "the elements of {} fail their checksum: copy both lines again, with all their spaces",
            elements.name);
    elements.first_line.resize(line_letters);
    elements.second_line.resize(line_letters);
    const std::string year = elements.first_line.substr(18, 2);
    const std::optional<Timestamp> new_year =
        parse_time((year < "57" ? "20" : "19") + year + "-01-01T00:00");
    const std::optional<double> day =
        parse_hertz(catalogue_number(elements.first_line.substr(20, 12)));
    require(new_year && day >= 1 && day < 367, "the elements of {} have no epoch", elements.name);
    elements.epoch_unix_s =
        new_year.value_or(Timestamp()).seconds() + 86400 * (day.value_or(1) - 1);
    return elements;
}

} // namespace

Elements find_elements(const std::string& text, const std::string& satellite)
{
    const std::vector<Elements> all = all_elements(text);
    require(
        !all.empty(),
        "there are no orbital elements: give two lines that start with 1 and 2, in the format TLE");
    std::optional<Elements> newest;
    std::set<std::string> numbers;
    std::vector<std::string> names;
    for (const Elements& each : all) {
        names.push_back(each.name);
        if (!satellite.empty() && lower_case(each.name) != lower_case(satellite) &&
            number_of(each) != catalogue_number(satellite))
            continue;
        numbers.insert(number_of(each));
        if (const Elements whole = checked(each);
            !newest || whole.epoch_unix_s > newest->epoch_unix_s)
            newest = whole;
        require(numbers.size() == 1,
                "there are several satellites: name one with --satellite, such as {}",
                number_of(each));
    }
    const std::string question = newest ? "" : did_you_mean(satellite, names);
    require(newest.has_value(), "there is no satellite '{}': {} its name or its catalogue number",
            satellite, question.empty() ? "give" : question + " Give");
    return newest.value_or(Elements{});
}

} // namespace gr::chirphop
