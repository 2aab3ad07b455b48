// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// How a row of the table reaches the member of a configuration that holds its value.

#include <gnuradio/chirphop/keyword_settings.h>

#include <typeinfo>

namespace gr::chirphop::table {

struct Member {
    const std::type_info* owner = nullptr; ///< the configuration's type; null for no member
    /// Stores the keyword's value, if the settings have one.
    void (*read)(const Settings& settings, const std::string& keyword, bool is_hertz,
                 void* config) = nullptr;
    /// Its value, if it is a number and has one.
    std::optional<double> (*number)(const void* config) = nullptr;
};

/// Takes `&Config::member` apart. An optional member has the Value that it may hold.
template <auto pointer>
struct Pointee;

template <typename Owner, typename Held, Held Owner::*pointer>
struct Pointee<pointer> {
    using Config = Owner;
    using Value = typename decltype(std::optional(std::declval<Held>()))::value_type;

    static std::optional<Value> in(const Config& config) { return config.*pointer; }
};

template <typename Value>
std::optional<Value> given_value(const Settings& settings, const std::string& keyword,
                                 bool is_hertz)
{
    if constexpr (std::is_same_v<Value, bool>)
        return settings.flag(keyword);
    else if constexpr (std::is_same_v<Value, int>)
        return settings.integer(keyword);
    else if constexpr (std::is_same_v<Value, std::uint32_t>)
        return settings.word32(keyword);
    else if constexpr (std::is_same_v<Value, double>)
        return is_hertz ? settings.hertz(keyword) : settings.number(keyword);
    else if constexpr (std::is_enum_v<Value>)
        return settings.has(keyword) ? std::optional(settings.choice(keyword, Value{}))
                                     : std::nullopt;
    else
        return settings.text(keyword);
}

template <auto pointer>
Member member_at()
{
    using Config = typename Pointee<pointer>::Config;
    using Value = typename Pointee<pointer>::Value;
    return {&typeid(Config),
            [](const Settings& settings, const std::string& keyword, bool is_hertz, void* config) {
                if (const auto value = given_value<Value>(settings, keyword, is_hertz))
                    static_cast<Config*>(config)->*pointer = *value;
            },
            []([[maybe_unused]] const void* config) -> std::optional<double> {
                if constexpr (std::is_arithmetic_v<Value>)
                    return Pointee<pointer>::in(*static_cast<const Config*>(config));
                return std::nullopt;
            }};
}

/// What the member holds in a new configuration. An empty text is no default.
template <auto pointer>
KeywordSettings::Value default_at()
{
    using Value = typename Pointee<pointer>::Value;
    const std::optional<Value> value = Pointee<pointer>::in({});
    if (!value)
        return {};
    if constexpr (std::is_enum_v<Value>)
        return name_of(*value);
    else if constexpr (std::is_same_v<Value, std::string>)
        return value->empty() ? KeywordSettings::Value{} : *value;
    else if constexpr (std::is_integral_v<Value> && !std::is_same_v<Value, bool>)
        return std::int64_t{*value};
    else
        return *value;
}

} // namespace gr::chirphop::table
