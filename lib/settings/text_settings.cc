// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/settings.h>

#include "base/require.h"
#include "settings/option_values.h"
#include "settings/table.h"

#include <charconv>
#include <mutex>
#include <set>

namespace gr::chirphop {
namespace {

using Words = std::vector<std::string>;

template <typename Convert>
auto converted(const Settings& settings, const std::string& keyword, Convert convert)
{
    const std::optional<std::string> text = settings.text(keyword);
    return text ? std::optional(convert(settings.spelled(keyword), *text)) : std::nullopt;
}

std::uint32_t to_word32(const std::string& option, const std::string& text)
{
    std::uint32_t word = 0;
    const char* end = text.data() + text.size();
    require(text.size() == 10 && lower_case(text.substr(0, 2)) == "0x" &&
                std::from_chars(text.data() + 2, end, word, 16).ptr == end,
            "{}: this modem's has eight hex digits, as in 0x2c0f7995", option);
    return word;
}

std::pair<int, int> to_ratio(const std::string& option, const std::string& text)
{
    const Words parts = split(text, '/');
    require(parts.size() == 2, "{}: '{}' is not a rule such as 3/4", option, text);
    return {to_integer(option, parts[0]), to_integer(option, parts[1])};
}

} // namespace

Words Settings::texts(const std::string& keyword) const
{
    const std::optional<std::string> only = text(keyword);
    return only ? Words{*only} : Words{};
}

struct TextSettings::Usage {
    std::mutex mutex;
    std::set<std::string> read_options;
    std::set<std::string> noted_lines;
};

TextSettings::TextSettings(std::initializer_list<std::pair<std::string, std::string>> options,
                           Report report)
    : report_(std::move(report)), usage_(std::make_shared<Usage>())
{
    for (const auto& [option, value] : options)
        values_[option].push_back(value);
}

void TextSettings::assume(const std::string& option, const std::string& value)
{
    values_.try_emplace(option, Words{value});
}

std::string TextSettings::option_for(const std::string& keyword) const
{
    std::string dashed = keyword;
    std::replace(dashed.begin(), dashed.end(), '_', '-');
    const table::Row* row = table::row_with_option(keyword);
    return row == nullptr || values_.count(dashed) > 0 ? dashed : row->option;
}

std::string TextSettings::spelled(const std::string& keyword) const
{
    return "--" + option_for(keyword);
}

bool TextSettings::has(const std::string& keyword) const
{
    return values_.count(option_for(keyword)) > 0;
}

Words TextSettings::repeats(const std::string& keyword) const
{
    const auto found = values_.find(option_for(keyword));
    if (found == values_.end())
        return {};
    const std::lock_guard lock(usage_->mutex);
    usage_->read_options.insert(found->first);
    return found->second;
}

Words TextSettings::unread() const
{
    const std::lock_guard lock(usage_->mutex);
    Words options;
    for (const auto& [option, values] : values_)
        if (usage_->read_options.count(option) == 0)
            options.push_back(option);
    return options;
}

std::optional<bool> TextSettings::flag(const std::string& keyword) const
{
    repeats(keyword); // counts as reading it
    const bool turns_off = option_for(keyword).rfind("no-", 0) == 0;
    return has(keyword) ? std::optional(!turns_off) : std::nullopt;
}

std::optional<std::string> TextSettings::text(const std::string& keyword) const
{
    const Words given = repeats(keyword);
    // The values are not quoted, since they may be passwords.
    if (std::set(given.begin(), given.end()).size() > 1)
        note(spelled(keyword) +
             " is given more than once, but takes one value: only the last counts");
    return given.empty() ? std::nullopt : std::optional(given.back());
}

std::optional<int> TextSettings::integer(const std::string& keyword) const
{
    const std::optional<int> value = converted(*this, keyword, to_integer);
    if (const table::Row* row = table::row_with_option(keyword);
        value && row != nullptr && row->is_hex)
        if (const std::string warning = decimal_warning(text(keyword).value_or(""), *value);
            !warning.empty())
            note(spelled(keyword) + " " + warning);
    return value;
}

std::optional<std::uint32_t> TextSettings::word32(const std::string& keyword) const
{
    return converted(*this, keyword, to_word32);
}

std::optional<double> TextSettings::number(const std::string& keyword) const
{
    const std::optional<double> value = converted(*this, keyword, to_number);
    const table::Row* row = table::row_with_option(keyword);
    return value && row != nullptr && row->option == option_for(keyword)
               ? std::optional(*value * row->option_unit)
               : value;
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
        values.push_back(to_hertz(spelled(keyword), item));
    return values;
}

std::vector<int> TextSettings::integer_list(const std::string& keyword) const
{
    constexpr int longest_range = 256;
    const std::string option = spelled(keyword);
    std::vector<int> values;
    for (const std::string& item : list(keyword)) {
        const Words ends = split(item, '-');
        const int first = to_integer(option, ends.size() == 2 ? ends.front() : item);
        const int last = to_integer(option, ends.back());
        require(last >= first && last - first < longest_range,
                "{}: '{}' is not a range, such as 7-9", option, item);
        for (int step = 0; step <= last - first; ++step)
            values.push_back(first + step);
    }
    return values;
}

void TextSettings::missing(const std::string& keyword, const std::string& by) const
{
    throw std::invalid_argument(spelled(by) + " needs " + spelled(keyword));
}

void TextSettings::note_unused(const Words& keywords, const std::string& reason) const
{
    for (const std::string& keyword : keywords)
        if (flag(keyword).has_value())
            note(spelled(keyword) + " " + reason);
}

void TextSettings::refuse(const Words& keywords, const std::string& reason) const
{
    for (const std::string& keyword : keywords)
        require(!has(keyword), "{} {}", spelled(keyword), reason);
}

void TextSettings::note(const std::string& line) const
{
    std::unique_lock lock(usage_->mutex);
    const bool is_new = usage_->noted_lines.insert(line).second;
    lock.unlock();
    if (report_ && is_new)
        report_(line);
}

} // namespace gr::chirphop
