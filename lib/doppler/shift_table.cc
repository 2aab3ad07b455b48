// SPDX-License-Identifier: GPL-3.0-or-later

#include "doppler/shift_table.h"

#include <gnuradio/chirphop/doppler.h>

#include "base/require.h"
#include "text/text.h"

#include <algorithm>
#include <iterator>
#include <sstream>
#include <utility>

namespace gr::chirphop {
namespace {

constexpr double held_s = 5;
constexpr double max_shift_hz = 5e6;

/// Without its comment. Tables from spreadsheets have commas or semicolons, and quotes.
std::vector<std::string> fields_in(std::string line)
{
    line.erase(std::min(line.find('#'), line.size()));
    std::replace_if(
        line.begin(), line.end(),
        [](char letter) { return letter == ',' || letter == ';' || letter == '"'; }, ' ');
    std::istringstream words(line);
    return {std::istream_iterator<std::string>(words), {}};
}

class ShiftFile : public Doppler
{
public:
    ShiftFile(std::string path, ShiftTable table) : path_(std::move(path)), table_(std::move(table))
    {
    }

    double shift_hz(double unix_time_s, double /*carrier_hz*/) const override
    {
        return shift_in(table_, unix_time_s);
    }

    std::string summary(double unix_time_s, double duration_s, double carrier_hz) const override
    {
        const double first_s = table_.front().unix_time_s;
        const double last_s = table_.back().unix_time_s;
        const double end_s = unix_time_s + duration_s;
        const std::string spans =
            fmt::format("{} goes from {} to {}, and the input starts at {}", path_,
                        second_text(first_s), second_text(last_s), second_text(unix_time_s));
        // An input of unknown length may still reach a table that lies ahead.
        require(unix_time_s < last_s + held_s && (duration_s == 0 || end_s > first_s - held_s),
                "{}: check both times, which are in UTC", spans);
        const bool is_covered = unix_time_s >= first_s - held_s && end_s <= last_s + held_s;
        return fmt::format(
            "{}{}",
            is_covered ? fmt::format("taking out a Doppler shift that starts at {:+.0f} Hz",
                                     shift_in(table_, unix_time_s))
                       : spans + ", so a part of it is not corrected",
            carrier_hz > 0 ? "" : ". The centre is unknown, so the symbol clock is not corrected");
    }

private:
    std::string path_;
    ShiftTable table_;
};

} // namespace

ShiftTable parse_shift_table(const std::string& text)
{
    ShiftTable table;
    std::string plain = text;
    if (plain.find('\n') == std::string::npos)
        std::replace(plain.begin(), plain.end(), '\r', '\n');
    std::istringstream lines(plain);
    int number = 0;
    bool may_be_heading = true;
    for (std::string line; std::getline(lines, line);) {
        ++number;
        const std::vector<std::string> fields = fields_in(line);
        if (fields.empty() ||
            (std::exchange(may_be_heading, false) &&
             std::isalpha(static_cast<unsigned char>(fields.front().front())) != 0))
            continue;
        const std::optional<Timestamp> time = parse_time(fields.front());
        const std::optional<double> shift_hz = parse_hertz(fields.back());
        require(fields.size() == 2 && time && shift_hz,
                "line {}: write a Unix time and a shift in Hz, as in 1767225600.5 -1234.5", number);
        const ShiftPoint point{time.value_or(Timestamp()).seconds(), shift_hz.value_or(0)};
        require(std::abs(point.shift_hz) < max_shift_hz,
                "line {}: {} is no Doppler shift: subtract the carrier's frequency", number,
                hertz(point.shift_hz));
        require(table.empty() || point.unix_time_s >= table.back().unix_time_s,
                "line {}: the time goes back: sort the lines", number);
        if (table.empty() || point.unix_time_s > table.back().unix_time_s)
            table.push_back(point);
    }
    require(!table.empty(), "there is no shift: write lines of a Unix time and a shift in Hz");
    return table;
}

double shift_in(const ShiftTable& table, double unix_time_s)
{
    const auto after =
        std::partition_point(table.begin(), table.end(), [&](const ShiftPoint& point) {
            return point.unix_time_s <= unix_time_s;
        });
    if (after == table.begin() || after == table.end()) {
        const ShiftPoint& end = after == table.begin() ? table.front() : table.back();
        return std::abs(unix_time_s - end.unix_time_s) <= held_s ? end.shift_hz : 0;
    }
    const ShiftPoint& before = *(after - 1);
    return before.shift_hz + (after->shift_hz - before.shift_hz) *
                                 (unix_time_s - before.unix_time_s) /
                                 (after->unix_time_s - before.unix_time_s);
}

std::shared_ptr<const Doppler> doppler_from_file(const std::string& path)
{
    const std::string text = read_text_file(path);
    try {
        return std::make_shared<ShiftFile>(path, parse_shift_table(text));
    } catch (const std::invalid_argument& error) {
        throw std::invalid_argument(path + ": " + error.what());
    }
}

} // namespace gr::chirphop
