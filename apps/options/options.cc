// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/options.h"

#include "base/require.h"
#include "options/help.h"
#include "text/key_value_file.h"
#include "text/spelling.h"
#include "text/text.h"

#include <boost/program_options.hpp>

#include <array>
#include <fmt/format.h>
#include <map>

namespace gr::chirphop::app {
namespace {

namespace po = boost::program_options;

/// Options that people may spell out.
constexpr std::array abbreviations{std::pair{"bw", "bandwidth"}, std::pair{"cr", "coding-rate"},
                                   std::pair{"dr", "data-rate"},
                                   std::pair{"sf", "spreading-factor"}};

/// The manual's spelling is accepted too.
std::string usual_spelling(const std::string& name) { return name == "centre" ? "center" : name; }

bool is_yes(const std::string& value, int line)
{
    const auto is_among = [word = lower_case(value)](const Words& words) {
        return std::count(words.begin(), words.end(), word) > 0;
    };
    const bool yes = is_among({"", "yes", "true", "on", "1"});
    require(yes || is_among({"no", "false", "off", "0"}), "line {}: write yes or no", line);
    return yes;
}

void check_section(const std::string& section, int line)
{
    const Words commands = subcommand_names();
    if (section.empty() || std::count(commands.begin(), commands.end(), section) > 0)
        return;
    const std::string question = did_you_mean(section, commands);
    throw std::invalid_argument(fmt::format("line {}: [{}] is no command's name: {}", line, section,
                                            question.empty() ? "take that line out" : question));
}

} // namespace

struct Options::Impl {
    Help help;
    std::string positional;
    po::options_description known{};

    void add(const table::Row& row, const std::string& scope);

    /// Tells the parser of the options in the help, and of the few that it leaves out.
    void declare();
    std::vector<po::option> read(const Words& words) const;

    /// `dashes` stand before a name where this one was found.
    std::string unknown(const std::string& word, const std::string& dashes) const;
    std::string misused(const po::invalid_syntax& error) const;
    Words names(const std::string& dashes = "") const;
};

void Options::Impl::add(const table::Row& row, const std::string& scope)
{
    if (row.option.empty())
        return;
    const Setting setting = table::option_of(row);
    const char* spelling = setting.option == "center" ? " It may be spelled --centre." : "";
    help.groups.back().options.push_back(
        {setting.option, setting.value, setting.help + spelling, scope});
}

void Options::Impl::declare()
{
    for (const Option& option : help.options()) {
        if (known.find_nothrow(option.name, false) != nullptr) // modems may share an option
            continue;
        if (option.placeholder.empty())
            known.add_options()(option.name == "help" ? "help,h" : option.name.c_str(), "");
        else
            known.add_options()(option.name.c_str(), po::value<Words>());
        if (option.name == "center")
            known.add_options()("centre", po::value<Words>());
    }
    if (!positional.empty())
        known.add_options()(positional.c_str(), po::value<Words>());
}

std::vector<po::option> Options::Impl::read(const Words& words) const
{
    // Abbreviations would stop working whenever an option is added.
    const int style =
        po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    try {
        return po::command_line_parser(words).options(known).style(style).run().options;
    } catch (const po::unknown_option& error) {
        const std::string word = error.get_option_name();
        throw std::invalid_argument(unknown(word.substr(0, word.find('=')), "--"));
    } catch (const po::invalid_syntax& error) {
        throw std::invalid_argument(misused(error));
    } catch (const po::error& error) {
        throw std::invalid_argument(
            fmt::format("{}: see 'chirphop {} --help'", error.what(), help.command));
    }
}

Words Options::Impl::names(const std::string& dashes) const
{
    Words all;
    for (const Option& option : help.options())
        if (std::count(all.begin(), all.end(), dashes + option.name) == 0)
            all.push_back(dashes + option.name);
    return all;
}

std::string Options::Impl::unknown(const std::string& word, const std::string& dashes) const
{
    std::string question = did_you_mean(word, names(dashes));
    for (const auto& [name, in_full] : abbreviations)
        if (known.find_nothrow(name, false) != nullptr && is_slip_for(word, in_full))
            question = did_you_mean(name, names(dashes));
    return fmt::format("unknown option '{}': {} 'chirphop {} --help-all'", word,
                       question.empty() ? "see" : question + " See", help.command);
}

std::string Options::Impl::misused(const po::invalid_syntax& error) const
{
    const std::string word = error.get_option_name();
    for (const Option& option : help.options())
        if (word == "--" + option.name || (word == "--centre" && option.name == "center"))
            return option.placeholder.empty()
                       ? fmt::format("{} takes no value: give it alone", word)
                       : fmt::format("{0} needs a value: write {0} {1}", word, option.placeholder);
    return unknown(word, "--");
}

Options::Options(std::string command, std::string usage, std::string positional)
    : TextSettings({}, say),
      impl_(new Impl{{std::move(command), std::move(usage)}, std::move(positional)})
{
}

Options::Options(Options&&) noexcept = default;
Options::~Options() = default;

Options& Options::everyday(Words names)
{
    impl_->help.everyday = std::move(names);
    return *this;
}

Options& Options::example(const std::string& words)
{
    impl_->help.examples.push_back(words);
    return *this;
}

Options& Options::section(const std::string& title)
{
    impl_->help.groups.push_back({title, {}});
    return *this;
}

Options& Options::add_own(const table::Rows& rows)
{
    for (const table::Row& row : rows)
        impl_->add(row, "");
    return *this;
}

Options& Options::add(std::string_view group_name)
{
    const table::Group& group = table::group(group_name);
    if (!group.title.empty())
        section(group.title);
    for (const table::Row& row : group.rows)
        impl_->add(row, group.scope);
    return *this;
}

Options& Options::add(SettingGroup::Use use)
{
    for (const Modem& modem : modems())
        add(table::group_for(modem.name, use).name);
    return *this;
}

Options& Options::add_listening()
{
    add("frequencies").add("plan").add("crystal").add("bad frames").add("threads").add("payloads");
    return add(SettingGroup::Use::listening)
        .add(SettingGroup::Use::strategy)
        .add("air")
        .add("doppler");
}

Options& Options::add_outputs() { return add("outputs").add("mqtt broker").add("mqtt"); }

void Options::warn_of_unread() const
{
    for (const std::string& name : unread()) {
        Words scopes;
        for (const Option& option : impl_->help.options())
            if (option.name == name && !option.scope.empty())
                scopes.push_back(option.scope);
        note(fmt::format("--{} has no effect here{}{}", name,
                         scopes.empty() ? "" : ": it is an option of ",
                         fmt::join(scopes, " and ")));
    }
}

Words Options::listing() const
{
    Words names;
    for (const auto& [name, values] : values_)
        if (!values.empty() &&
            values.back().find_first_of(name == "sf" ? ",-" : ",") != std::string::npos)
            names.push_back(name);
    return names;
}

TextSettings Options::with(const Changes& changes) const
{
    struct Changed : TextSettings {
        Changed(const TextSettings& base, const Changes& own) : TextSettings(base)
        {
            for (const auto& [name, values] : own)
                if (values)
                    values_[name] = *values;
                else
                    values_.erase(name);
        }
    };
    return static_cast<const TextSettings&>(Changed(*this, changes));
}

bool Options::is_flag(const std::string& name) const
{
    const po::option_description* option = impl_->known.find_nothrow(name, false);
    return option != nullptr && option->semantic()->max_tokens() == 0;
}

Row modem_row()
{
    Row row(Type::choice, "modem", "", "");
    row.help = "The modem: " + modem_names() + ".";
    return row.by_default(modems().front().name);
}

const Modem& Options::modem() const
{
    return modem_named(text("modem").value_or(modems().front().name));
}

/// What has been read before comes first.
void Options::read_file(const std::string& path)
{
    const std::string text = read_text_file(path);
    std::map<std::string, Words> found;
    try {
        for (const auto& [section, written, value, line, comment] : parse_key_values(text)) {
            check_section(section, line);
            if (!section.empty() && section != impl_->help.command)
                continue;
            const std::string key = usual_spelling(written);
            const po::option_description* option = impl_->known.find_nothrow(key, false);
            require(key != "config", "line {}: one file cannot name another: take that line out",
                    line);
            if (option == nullptr && may_be_secret(written, value)) {
                const std::string question = did_you_mean(written, impl_->names());
                throw std::invalid_argument(fmt::format(
                    "line {} is no option, and is not shown since it may be a secret: {}", line,
                    question.empty() ? "write NAME = VALUE" : question));
            }
            if (option == nullptr)
                throw std::invalid_argument(
                    fmt::format("line {}: {}", line, impl_->unknown(written, "")));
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

    section("General").add_own(
        {Row(Type::path, "config", "",
             "Reads more options from lines of NAME = VALUE. Of several files, the last has the "
             "say."),
         Row(Type::flag, "help", "", "Shows the everyday options, as -h does."),
         Row(Type::flag, "help_all", "", "Shows all options.")});
    impl_->declare();
    Words bare_words;
    for (const po::option& option : impl_->read(words)) {
        Words& values =
            option.string_key.empty() ? bare_words : values_[usual_spelling(option.string_key)];
        values.insert(values.end(), option.value.begin(), option.value.end());
    }
    if (has("help") || has("help-all")) {
        print_line(has("help-all") ? impl_->help.full_text() : impl_->help.short_text());
        return false;
    }
    const std::size_t allowed = impl_->positional.empty() ? 0 : 1;
    if (bare_words.size() > allowed)
        throw std::invalid_argument(fmt::format(
            "'{}' belongs to no option: join a list with commas, put quotes around a value with "
            "spaces, or see 'chirphop {} --help'",
            without_secrets(bare_words[allowed]), impl_->help.command));
    if (!bare_words.empty())
        values_[impl_->positional] = bare_words;
    const Words paths = repeats("config");
    std::for_each(paths.rbegin(), paths.rend(),
                  [this](const std::string& path) { read_file(path); });
    return true;
}

} // namespace gr::chirphop::app
