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

} // namespace

struct Options::Impl {
    std::string command;
    std::string usage;
    std::string positional;
    std::list<po::options_description> groups;
    po::options_description known{};
};

Options::Options(std::string command, std::string usage, std::string positional)
    : TextSettings({}, say),
      impl_(new Impl{std::move(command), std::move(usage), std::move(positional), {}})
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

Options& Options::add(const SettingGroup& settings)
{
    if (!settings.title.empty())
        group(settings.title);
    for (const Setting& setting : settings.settings)
        setting.value.empty() ? flag(setting.option, setting.help)
                              : value(setting.option, setting.value, setting.help);
    return *this;
}

Options& Options::modem_settings(SettingGroup::Use use)
{
    for (const Modem& modem : modems())
        for (const SettingGroup& each : modem.settings)
            if (each.use == use)
                add(each);
    return *this;
}

const Modem& Options::modem() const
{
    return modem_named(text("modem").value_or(modems().front().name));
}

/// The command line comes first.
void Options::read_file(const std::string& path)
{
    const std::string text = read_text_file(path);
    std::map<std::string, Words> found;
    try {
        for (const auto& [section, key, value, line, comment] : parse_key_values(text)) {
            require(section.empty() || is_subcommand(section),
                    "line {}: [{}] is no command's name: take that line out", line, section);
            if (!section.empty() && section != impl_->command)
                continue;
            const po::option_description* option = impl_->known.find_nothrow(key, false);
            require(option != nullptr && key != "config",
                    "line {}: unknown option '{}': see 'chirphop {} --help'", line, key,
                    impl_->command);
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
    values_.merge(found);
}

bool Options::parse(const Words& words)
{
    value("config", "FILE", "more options, as lines of NAME = VALUE");
    flag("help,h", "show this help");
    po::options_description shown(help_width);
    for (const po::options_description& group : impl_->groups)
        shown.add(group);
    po::options_description& all = impl_->known;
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
            Words& values = values_[option.string_key];
            values.insert(values.end(), option.value.begin(), option.value.end());
        }
    } catch (const po::error& error) {
        throw std::invalid_argument(
            fmt::format("{}: see 'chirphop {} --help'", error.what(), impl_->command));
    }
    if (const std::optional<std::string> path = text("config"))
        read_file(*path);
    if (!has("help"))
        return true;
    std::ostringstream help;
    help << "Usage: chirphop " << impl_->command << " " << impl_->usage << "\n" << shown;
    print_line(help.str());
    return false;
}

} // namespace gr::chirphop::app
