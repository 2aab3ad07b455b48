// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/options.h"

#include "core/require.h"
#include "text/key_value_file.h"
#include "text/text.h"

#include <boost/program_options.hpp>

#include <charconv>
#include <list>
#include <map>
#include <sstream>

namespace gr::chirphop::app {
namespace {

namespace po = boost::program_options;

constexpr unsigned help_width = 100;

double to_hertz(const std::string& option, const std::string& text)
{
    const std::optional<double> hz = parse_hertz(text);
    require(hz.has_value(), "--{}: '{}' is not a frequency: write 868100000, 868.1e6 or 868.1M",
            option, text);
    return hz.value_or(0);
}

bool is_yes(const std::string& value, int line)
{
    const auto is_among = [word = lower_case(value)](const Words& words) {
        return std::count(words.begin(), words.end(), word) > 0;
    };
    const bool yes = is_among({"", "yes", "true", "on", "1"});
    require(yes || is_among({"no", "false", "off", "0"}), "line {}: write yes or no, not '{}'",
            line, value);
    return yes;
}

template <typename Convert>
auto converted(const Options& options, const std::string& name, Convert convert)
{
    const std::optional<std::string> text = options.text(name);
    return text ? std::optional(convert(name, *text)) : std::nullopt;
}

} // namespace

double to_number(const std::string& option, const std::string& text)
{
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
    require(error == std::errc{} && rest == end && std::isfinite(value),
            "--{}: '{}' is not a number", option, text);
    return value;
}

int to_integer(const std::string& option, const std::string& text)
{
    const std::optional<int> value = parse_integer(text);
    require(value.has_value(), "--{}: '{}' is not a whole number, such as 12 or 0x34", option,
            text);
    return value.value_or(0);
}

Words split(const std::string& text, char separator)
{
    Words parts(1);
    for (const char letter : text)
        if (letter == separator)
            parts.emplace_back();
        else if (letter != ' ')
            parts.back() += letter;
    return parts;
}

struct Options::Impl {
    std::string command;
    std::string usage;
    std::string positional;
    std::list<po::options_description> groups;
    std::map<std::string, Words> values; ///< a flag has none

    Words all(const std::string& name) const
    {
        return values.count(name) > 0 ? values.at(name) : Words{};
    }

    /// The command line comes first.
    void read_file(const std::string& path, const po::options_description& known)
    {
        const std::string text = read_text_file(path);
        std::map<std::string, Words> found;
        try {
            for (const auto& [section, key, value, line] : parse_key_values(text)) {
                require(section.empty() || is_subcommand(section),
                        "line {}: [{}] is no command's name: take that line out", line, section);
                if (!section.empty() && section != command)
                    continue;
                const po::option_description* option = known.find_nothrow(key, false);
                require(option != nullptr && key != "config",
                        "line {}: unknown option '{}': see 'chirphop {} --help'", line, key,
                        command);
                if (option->semantic()->max_tokens() > 0) {
                    require(!value.empty(), "line {}: {} needs a value", line, key);
                    found[key].push_back(value);
                } else if (is_yes(value, line)) {
                    found[key];
                }
            }
        } catch (const std::invalid_argument& error) {
            throw std::invalid_argument(path + ": " + error.what());
        }
        values.merge(found);
    }
};

Options::Options(std::string command, std::string usage, std::string positional)
    : impl_(new Impl{std::move(command), std::move(usage), std::move(positional), {}, {}})
{
}

Options::Options(Options&&) noexcept = default;
Options::~Options() = default;

Options& Options::group(const std::string& title)
{
    impl_->groups.emplace_back(title, help_width);
    return *this;
}

Options& Options::value(const std::string& name, const std::string& placeholder,
                        const std::string& help)
{
    impl_->groups.back().add_options()(name.c_str(), po::value<Words>()->value_name(placeholder),
                                       help.c_str());
    return *this;
}

Options& Options::flag(const std::string& name, const std::string& help)
{
    impl_->groups.back().add_options()(name.c_str(), help.c_str());
    return *this;
}

bool Options::parse(const Words& words)
{
    value("config", "FILE", "more options, as lines of NAME = VALUE");
    flag("help,h", "show this help");
    po::options_description shown(help_width);
    for (const po::options_description& group : impl_->groups)
        shown.add(group);
    po::options_description all;
    all.add(shown);
    po::positional_options_description positional;
    if (!impl_->positional.empty()) {
        all.add_options()(impl_->positional.c_str(), po::value<Words>());
        positional.add(impl_->positional.c_str(), 1);
    }
    try {
        // Abbreviations would stop working whenever an option is added.
        const int style =
            po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        const po::parsed_options parsed =
            po::command_line_parser(words).options(all).positional(positional).style(style).run();
        for (const po::option& option : parsed.options) {
            Words& values = impl_->values[option.string_key];
            values.insert(values.end(), option.value.begin(), option.value.end());
        }
    } catch (const po::error& error) {
        throw std::invalid_argument(
            fmt::format("{}: see 'chirphop {} --help'", error.what(), impl_->command));
    }
    if (const std::optional<std::string> path = text("config"))
        impl_->read_file(*path, all);
    if (!has("help"))
        return true;
    std::ostringstream help;
    help << "Usage: chirphop " << impl_->command << " " << impl_->usage << "\n" << shown;
    print_line(help.str());
    return false;
}

void Options::assume(const std::string& name, const std::string& value)
{
    impl_->values.try_emplace(name, Words{value});
}

bool Options::has(const std::string& name) const { return impl_->values.count(name) > 0; }

std::optional<std::string> Options::text(const std::string& name) const
{
    const Words given = impl_->all(name);
    return given.empty() ? std::nullopt : std::optional(given.back());
}

std::optional<double> Options::hertz(const std::string& name) const
{
    return converted(*this, name, to_hertz);
}

std::optional<double> Options::number(const std::string& name) const
{
    return converted(*this, name, to_number);
}

std::optional<int> Options::integer(const std::string& name) const
{
    return converted(*this, name, to_integer);
}

Words Options::list(const std::string& name) const
{
    Words items;
    for (const std::string& given : impl_->all(name))
        for (const std::string& item : split(given, ','))
            if (std::find(items.begin(), items.end(), item) == items.end())
                items.push_back(item);
    return items;
}

Words Options::paths(const std::string& name) const { return impl_->all(name); }

std::vector<double> Options::hertz_list(const std::string& name) const
{
    std::vector<double> values;
    for (const std::string& item : list(name))
        values.push_back(to_hertz(name, item));
    return values;
}

std::vector<int> Options::integer_list(const std::string& name) const
{
    constexpr int longest_range = 256;
    std::vector<int> values;
    for (const std::string& item : list(name)) {
        const Words ends = split(item, '-');
        const int first = to_integer(name, ends.size() == 2 ? ends.front() : item);
        const int last = to_integer(name, ends.back());
        require(last >= first && last - first < longest_range,
                "--{}: '{}' is not a range, such as 7-9", name, item);
        for (int step = 0; step <= last - first; ++step)
            values.push_back(first + step);
    }
    return values;
}

} // namespace gr::chirphop::app
