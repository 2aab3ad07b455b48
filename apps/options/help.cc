// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/help.h"

#include "text/wrap.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <sstream>

namespace gr::chirphop::app {
namespace {

/// Where an option's explanation starts.
constexpr std::size_t help_column = 24;

std::string introduction(const Help& help)
{
    std::istringstream lines(help.usage);
    std::string line;
    std::getline(lines, line);
    const std::string lead = "Usage: chirphop " + help.command + " ";
    std::string text = hanging(lead, line, lead.size()) + "\n";
    while (std::getline(lines, line))
        text += hanging("", line, 0) + "\n";
    if (!help.examples.empty())
        text += "\nExamples:\n";
    for (const std::string& example : help.examples)
        text += fmt::format("  chirphop {} {}\n", help.command, example);
    return text;
}

std::string text_of(const Option& option)
{
    std::string name = "  --" + option.name;
    if (!option.placeholder.empty())
        name += " " + option.placeholder;
    if (name.size() + 2 > help_column)
        return name + "\n" + hanging(std::string(help_column, ' '), option.help, help_column);
    name.resize(help_column, ' ');
    return hanging(name, option.help, help_column);
}

std::string text_of(const Help::Group& group)
{
    std::string text = "\n" + hanging("", group.title + ":", 0);
    for (const Option& option : group.options)
        text += "\n" + text_of(option);
    return text;
}

} // namespace

std::vector<Option> Help::options() const
{
    std::vector<Option> all;
    for (const Group& group : groups)
        all.insert(all.end(), group.options.begin(), group.options.end());
    return all;
}

std::string Help::short_text() const
{
    if (everyday.empty())
        return full_text();
    const std::vector<Option> all = options();
    Group shown{"Everyday options", {}};
    for (const std::string& name : everyday) {
        Option option = *std::find_if(all.begin(), all.end(),
                                      [&](const Option& each) { return each.name == name; });
        option.help =
            option.help.substr(0, std::min(option.help.find(". "), option.help.size() - 1) + 1);
        shown.options.push_back(option);
    }
    std::set<std::string> names; // modems may share an option
    for (const Option& option : all)
        names.insert(option.name);
    return fmt::format("{}{}\n\n'chirphop {} --help-all' lists all {} options.",
                       introduction(*this), text_of(shown), command, names.size());
}

std::string Help::full_text() const
{
    std::string text = introduction(*this);
    for (const Group& group : groups)
        text += text_of(group) + "\n";
    text.pop_back();
    return text;
}

} // namespace gr::chirphop::app
