// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/settings.h>

#include <gnuradio/chirphop/listening.h>

#include "base/require.h"
#include "settings/option_values.h"

#include <charconv>

namespace gr::chirphop {
namespace {

using Words = std::vector<std::string>;

/// The option that a modem has declared for a keyword, or else the keyword with dashes.
std::string option_of(std::string keyword)
{
    for (const Setting& setting : air_settings().settings)
        if (setting.keyword == keyword)
            return setting.option;
    for (const Modem& modem : modems())
        for (const SettingGroup& group : modem.settings)
            for (const Setting& setting : group.settings)
                if (setting.keyword == keyword)
                    return setting.option;
    std::replace(keyword.begin(), keyword.end(), '_', '-');
    return keyword;
}

template <typename Convert>
auto converted(const Settings& settings, const std::string& keyword, Convert convert)
{
    const std::optional<std::string> text = settings.text(keyword);
    return text ? std::optional(convert(option_of(keyword), *text)) : std::nullopt;
}

std::uint32_t to_word32(const std::string& option, const std::string& text)
{
    std::uint32_t word = 0;
    const char* end = text.data() + text.size();
    require(text.size() == 10 && lower_case(text.substr(0, 2)) == "0x" &&
                std::from_chars(text.data() + 2, end, word, 16).ptr == end,
            "--{}: this modem's has eight hex digits, as in 0x2c0f7995", option);
    return word;
}

std::pair<int, int> to_ratio(const std::string& option, const std::string& text)
{
    const Words parts = split(text, '/');
    require(parts.size() == 2, "--{}: '{}' is not a rule such as 3/4", option, text);
    return {to_integer(option, parts[0]), to_integer(option, parts[1])};
}

} // namespace

TextSettings::TextSettings(std::initializer_list<std::pair<std::string, std::string>> options,
                           Report report)
    : report_(std::move(report))
{
    for (const auto& [option, value] : options)
        values_[option].push_back(value);
}

void TextSettings::assume(const std::string& option, const std::string& value)
{
    values_.try_emplace(option, Words{value});
}

bool TextSettings::has(const std::string& keyword) const
{
    return values_.count(option_of(keyword)) > 0;
}

std::optional<bool> TextSettings::flag(const std::string& keyword) const
{
    const bool turns_off = option_of(keyword).rfind("no-", 0) == 0;
    return has(keyword) ? std::optional(!turns_off) : std::nullopt;
}

Words TextSettings::repeats(const std::string& keyword) const
{
    const auto found = values_.find(option_of(keyword));
    return found != values_.end() ? found->second : Words{};
}

std::optional<std::string> TextSettings::text(const std::string& keyword) const
{
    const Words given = repeats(keyword);
    return given.empty() ? std::nullopt : std::optional(given.back());
}

std::optional<int> TextSettings::integer(const std::string& keyword) const
{
    return converted(*this, keyword, to_integer);
}

std::optional<std::uint32_t> TextSettings::word32(const std::string& keyword) const
{
    return converted(*this, keyword, to_word32);
}

std::optional<double> TextSettings::number(const std::string& keyword) const
{
    return converted(*this, keyword, to_number);
}

std::optional<double> TextSettings::hertz(const std::string& keyword) const
{
    return converted(*this, keyword, to_hertz);
}

std::optional<std::pair<int, int>> TextSettings::ratio(const std::string& keyword) const
{
    return converted(*this, keyword, to_ratio);
}

Words TextSettings::list(const std::string& keyword) const
{
    Words items;
    for (const std::string& given : repeats(keyword))
        for (const std::string& item : split(given, ','))
            if (std::find(items.begin(), items.end(), item) == items.end())
                items.push_back(item);
    return items;
}

std::vector<double> TextSettings::hertz_list(const std::string& keyword) const
{
    std::vector<double> values;
    for (const std::string& item : list(keyword))
        values.push_back(to_hertz(option_of(keyword), item));
    return values;
}

std::vector<int> TextSettings::integer_list(const std::string& keyword) const
{
    constexpr int longest_range = 256;
    const std::string option = option_of(keyword);
    std::vector<int> values;
    for (const std::string& item : list(keyword)) {
        const Words ends = split(item, '-');
        const int first = to_integer(option, ends.size() == 2 ? ends.front() : item);
        const int last = to_integer(option, ends.back());
        require(last >= first && last - first < longest_range,
                "--{}: '{}' is not a range, such as 7-9", option, item);
        for (int step = 0; step <= last - first; ++step)
            values.push_back(first + step);
    }
    return values;
}

void TextSettings::missing(const std::string& keyword, const std::string& by) const
{
    throw std::invalid_argument(fmt::format("--{} needs --{}", option_of(by), option_of(keyword)));
}

void TextSettings::note_unused(const Words& keywords, const std::string& reason) const
{
    for (const std::string& keyword : keywords)
        if (has(keyword))
            note(fmt::format("--{} {}", option_of(keyword), reason));
}

void TextSettings::refuse(const Words& keywords, const std::string& reason) const
{
    for (const std::string& keyword : keywords)
        require(!has(keyword), "--{} {}", option_of(keyword), reason);
}

void TextSettings::note(const std::string& line) const
{
    if (report_)
        report_(line);
}

} // namespace gr::chirphop
