// SPDX-License-Identifier: GPL-3.0-or-later

#include "settings/row.h"

#include "base/require.h"

#include <fmt/format.h>

#include <array>

namespace gr::chirphop::table {
namespace {

/// The ends of keywords that name a unit. The longer of two that overlap comes first.
constexpr std::array<std::pair<std::string_view, const char*>, 5> unit_suffixes{
    {{"_hz_s", "Hz/s"}, {"_hz", "Hz"}, {"_s", "s"}, {"_db", "dB"}, {"_dbm", "dBm"}}};

/// As one writes it in Python: 125e3 for a frequency, and otherwise in full.
std::string number_text(double value, const Row& row)
{
    if (row.is_hex)
        return fmt::format("{:#04x}", static_cast<std::int64_t>(value));
    for (const int exponent : {9, 6, 3})
        if (const double scaled = value / std::pow(10, exponent);
            row.unit == "Hz" && std::abs(scaled) >= 1)
            return fmt::format("{:.10g}e{}", scaled, exponent);
    return fmt::format("{:.10g}", value);
}

std::string range_text(const Range& range, const Row& row)
{
    if (std::isinf(range.max))
        return number_text(range.min, row) + " or more";
    const std::string max = number_text(range.max, row) + (row.unit.empty() ? "" : " " + row.unit);
    return fmt::format(range.excludes_min ? "above {} and at most {}" : "{} to {}",
                       number_text(range.min, row), max);
}

} // namespace

Row::Row(Type own_type, const char* own_keyword, const char* own_label, const char* own_help)
    : type(own_type), keyword(own_keyword), label(own_label), help(own_help), option(own_keyword)
{
    for (const auto& [suffix, name] : unit_suffixes)
        if (const std::size_t place = keyword.rfind(suffix);
            unit.empty() && place != std::string::npos && place + suffix.size() == keyword.size()) {
            unit = name;
            option.erase(place);
        }
    std::replace(option.begin(), option.end(), '_', '-');
    if (type == Type::number && unit == "Hz")
        type = Type::hertz;
    if (type == Type::flag)
        default_value = false;
}

Row& Row::in(const char* own_unit)
{
    unit = own_unit;
    return *this;
}

Row& Row::within(const char* subject, double min, double max, const char* advice)
{
    range = {subject, min, max, advice};
    return *this;
}

Row& Row::positive(const char* subject, double max, const char* advice)
{
    range = {subject, 0, max, advice, true};
    return *this;
}

Row& Row::by_default(KeywordSettings::Value value)
{
    default_value = std::move(value);
    return *this;
}

Row& Row::unless_given(const char* text)
{
    default_value = {};
    default_text = text;
    return *this;
}

Row& Row::one_of(std::vector<std::string> names)
{
    choices = std::move(names);
    return *this;
}

Row& Row::shown_as(std::vector<std::string> labels)
{
    choice_labels = std::move(labels);
    return *this;
}

Row& Row::as(Type own_type)
{
    type = own_type;
    return *this;
}

Row& Row::or_as(Type other)
{
    other_type = other;
    return *this;
}

Row& Row::required()
{
    default_value = {};
    is_required = is_basic = true;
    return *this;
}

Row& Row::list()
{
    is_list = true;
    return *this;
}

Row& Row::hex()
{
    is_hex = true;
    return *this;
}

Row& Row::basic()
{
    is_basic = true;
    return *this;
}

Row& Row::on_tab(const char* name)
{
    tab = name;
    return *this;
}

Row& Row::as_option(const char* name, const char* own_placeholder, double own_unit)
{
    option = name;
    placeholder = own_placeholder;
    option_unit = own_unit;
    return *this;
}

Row& Row::turned_off_by(const char* name, const char* own_help)
{
    option = name;
    option_help = own_help;
    return *this;
}

Row& Row::read_by_hand()
{
    is_read_by_hand = true;
    return *this;
}

Row Row::renamed(const char* own_keyword) const
{
    Row row = *this;
    row.keyword = own_keyword;
    row.option = Row(type, own_keyword, "", "").option;
    row.is_required = false;
    return row;
}

Row Row::explained(const char* own_help) const
{
    Row row = *this;
    row.help = own_help;
    return row;
}

void Row::check(double value) const
{
    if (!range ||
        (value <= range->max && (range->excludes_min ? value > range->min : value >= range->min)))
        return;
    throw std::invalid_argument(fmt::format("{:.10g}{} is out of range: {}", value,
                                            unit == "Hz" ? ", in Hz," : "", rule()));
}

std::string Row::rule() const
{
    if (!range)
        return "";
    if (range->subject.find("{}") != std::string::npos)
        return fmt::format(fmt::runtime(range->subject), range_text(*range, *this));
    return fmt::format("{} must be {}{}{}", range->subject, range_text(*range, *this),
                       range->advice.empty() ? "" : ", ", range->advice);
}

std::string Row::full_help() const
{
    if (!choices.empty())
        return fmt::format("{} The choices are {} and {}.", help,
                           fmt::join(choices.begin(), choices.end() - 1, ", "), choices.back());
    return range && !is_hex ? fmt::format("{} {} must be {}.", help, is_list ? "Each" : "It",
                                          range_text(*range, *this))
                            : help;
}

} // namespace gr::chirphop::table
