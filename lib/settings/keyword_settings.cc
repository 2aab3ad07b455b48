// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/keyword_settings.h>

#include "text/spelling.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::chirphop {
namespace {

using Value = KeywordSettings::Value;

/// As Python prints them.
struct Spelling {
    std::string operator()(std::monostate /*none*/) const { return "None"; }
    std::string operator()(bool value) const { return value ? "True" : "False"; }
    std::string operator()(const std::string& value) const { return value; }

    template <typename Numeric>
    std::string operator()(const Numeric& value) const
    {
        return fmt::format("{}", value);
    }
};

bool is_empty(const Value& value) { return std::holds_alternative<std::monostate>(value); }

std::optional<double> number_in(const Value& value)
{
    if (const auto* flag = std::get_if<bool>(&value))
        return *flag ? 1 : 0;
    if (const auto* integer = std::get_if<std::int64_t>(&value))
        return static_cast<double>(*integer);
    if (const auto* number = std::get_if<double>(&value))
        return *number;
    return std::nullopt;
}

} // namespace

KeywordSettings::KeywordSettings(std::initializer_list<std::pair<const std::string, Value>> values)
    : values_(values)
{
}

void KeywordSettings::set(const std::string& keyword, Value value)
{
    values_[keyword] = std::move(value);
    texts_.erase(keyword);
}

void KeywordSettings::set_texts(const std::string& keyword, const std::vector<std::string>& texts)
{
    values_[keyword] = fmt::to_string(fmt::join(texts, ","));
    texts_[keyword] = texts;
}

KeywordSettings KeywordSettings::with(const KeywordSettings& changes) const
{
    KeywordSettings changed;
    for (const auto& [keyword, value] : values_)
        if (!is_empty(value) && changes.values_.count(keyword) == 0)
            changed.set(keyword, value);
    // A new keyword stays even if it is empty, so that it is refused if it is unknown.
    for (const auto& [keyword, value] : changes.values_)
        if (!is_empty(value) || values_.count(keyword) == 0)
            changed.set(keyword, value);
    for (const auto& [keyword, texts] : texts_)
        if (changes.values_.count(keyword) == 0)
            changed.set_texts(keyword, texts);
    for (const auto& [keyword, texts] : changes.texts_)
        changed.set_texts(keyword, texts);
    changed.report_ = changes.report_ ? changes.report_ : report_;
    return changed;
}

Value KeywordSettings::peek(const std::string& keyword) const
{
    const auto found = values_.find(keyword);
    return found != values_.end() ? found->second : Value{};
}

bool KeywordSettings::operator==(const KeywordSettings& other) const
{
    return with({}).values_ == other.with({}).values_;
}

void KeywordSettings::refuse_unread() const
{
    for (const auto& [keyword, value] : values_)
        if (std::find(asked_.begin(), asked_.end(), keyword) == asked_.end()) {
            const std::string question = did_you_mean(keyword, asked_);
            throw KeywordError(fmt::format("unknown keyword argument {}{}: choose from {}", keyword,
                                           question.empty() ? "" : " (" + question + ")",
                                           fmt::join(asked_, " ")));
        }
}

void KeywordSettings::refuse_value(const std::string& keyword, const char* wanted) const
{
    const Value value = peek(keyword);
    const char* quote = std::holds_alternative<std::string>(value) ? "'" : "";
    throw KeywordError(fmt::format("{} cannot be {}{}{}: give {}", keyword, quote,
                                   std::visit(Spelling{}, value), quote, wanted));
}

template <typename Integer>
Integer KeywordSettings::whole(const std::string& keyword, double value) const
{
    // Sliders give floats, so 9.0 does for 9.
    if (value != std::round(value) || value < std::numeric_limits<Integer>::min() ||
        value > std::numeric_limits<Integer>::max())
        refuse_value(keyword, "a whole number of an ordinary size");
    return static_cast<Integer>(value);
}

bool KeywordSettings::has(const std::string& keyword) const
{
    if (std::find(asked_.begin(), asked_.end(), keyword) == asked_.end())
        asked_.push_back(keyword);
    return !is_empty(peek(keyword));
}

std::optional<bool> KeywordSettings::flag(const std::string& keyword) const
{
    if (!has(keyword))
        return std::nullopt;
    const std::optional<double> value = number_in(peek(keyword));
    if (!value)
        refuse_value(keyword, "True or False");
    return *value != 0;
}

std::optional<double> KeywordSettings::number(const std::string& keyword) const
{
    const std::optional<double> value = number_in(peek(keyword));
    if (has(keyword) && !value)
        refuse_value(keyword, "a number");
    return value;
}

std::optional<double> KeywordSettings::hertz(const std::string& keyword) const
{
    return number(keyword);
}

std::optional<int> KeywordSettings::integer(const std::string& keyword) const
{
    const std::optional<double> value = number(keyword);
    return value ? std::optional(whole<int>(keyword, *value)) : std::nullopt;
}

std::optional<std::uint32_t> KeywordSettings::word32(const std::string& keyword) const
{
    const std::optional<double> value = number(keyword);
    return value ? std::optional(whole<std::uint32_t>(keyword, *value)) : std::nullopt;
}

std::optional<std::string> KeywordSettings::text(const std::string& keyword) const
{
    return has(keyword) ? std::optional(std::visit(Spelling{}, peek(keyword))) : std::nullopt;
}

std::optional<std::pair<int, int>> KeywordSettings::ratio(const std::string& keyword) const
{
    if (!has(keyword))
        return std::nullopt;
    const Value value = peek(keyword);
    const auto* terms = std::get_if<std::vector<double>>(&value);
    if (terms == nullptr || terms->size() != 2)
        refuse_value(keyword, "a pair, such as (3, 4)");
    return std::pair{whole<int>(keyword, terms->front()), whole<int>(keyword, terms->back())};
}

std::vector<double> KeywordSettings::hertz_list(const std::string& keyword) const
{
    if (!has(keyword))
        return {};
    const Value value = peek(keyword);
    if (const auto* list = std::get_if<std::vector<double>>(&value))
        return *list;
    const std::optional<double> single = number_in(value);
    if (!single)
        refuse_value(keyword, "a number, or a list of numbers");
    return {*single};
}

std::vector<int> KeywordSettings::integer_list(const std::string& keyword) const
{
    std::vector<int> values;
    for (const double value : hertz_list(keyword))
        values.push_back(whole<int>(keyword, value));
    return values;
}

std::vector<std::string> KeywordSettings::texts(const std::string& keyword) const
{
    const auto several = texts_.find(keyword);
    if (has(keyword) && several != texts_.end())
        return several->second;
    // An empty list does not show what it is a list of.
    return peek(keyword) == Value(std::vector<double>{}) ? std::vector<std::string>{}
                                                         : Settings::texts(keyword);
}

bool KeywordSettings::is_text(const std::string& keyword) const
{
    return has(keyword) && std::holds_alternative<std::string>(peek(keyword));
}

void KeywordSettings::note(const std::string& line) const
{
    if (report_)
        report_(line);
}

void KeywordSettings::missing(const std::string& keyword, const std::string& by) const
{
    throw KeywordError(by + " needs " + keyword);
}

void KeywordSettings::note_unused(const std::vector<std::string>& keywords,
                                  const std::string& /*reason*/) const
{
    for (const std::string& keyword : keywords)
        has(keyword);
}

} // namespace gr::chirphop
