// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>

#include <algorithm>
#include <cctype>
#include <stdexcept>
#include <string>
#include <vector>

namespace gr::chirphop {

/// How an enum is spelled on the command line, in Python, in Companion and in the frame record.
/// A specialisation has `what`, a noun for messages, and `list`, the names in the enum's order.
template <typename Enum>
struct Names;

template <typename Enum>
std::string name_of(Enum value)
{
    return Names<Enum>::list.at(static_cast<std::size_t>(value));
}

/// All the names of an enum, as "a, b, c".
template <typename Enum>
std::string choices_of()
{
    std::string text;
    for (const char* name : Names<Enum>::list)
        text += (text.empty() ? "" : ", ") + std::string(name);
    return text;
}

inline std::string lower_case(std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(),
                   [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
    return text;
}

/// The error for a name that is none of the choices. It lists them, and asks "did you mean" if one
/// is close. `what` is a noun, such as "modem".
CHIRPHOP_API std::invalid_argument unknown_name(const std::string& what, const std::string& name,
                                                const std::vector<std::string>& choices);

/// The value with this name, in any letter case. Throws std::invalid_argument with the choices.
template <typename Enum>
Enum from_name(const std::string& name)
{
    const auto& list = Names<Enum>::list;
    const auto found = std::find(list.begin(), list.end(), lower_case(name));
    if (found == list.end())
        throw unknown_name(Names<Enum>::what, name, {list.begin(), list.end()});
    return static_cast<Enum>(found - list.begin());
}

} // namespace gr::chirphop
