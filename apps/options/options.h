// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/modem.h>

#include "command.h"
#include "settings/table.h"

#include <functional>
#include <memory>
#include <optional>

namespace gr::chirphop::app {

using table::Row;
using table::Type;

/// A subcommand's options: taken from the table of settings, parsed, then read by name with their
/// type. Every mistake throws std::invalid_argument, naming the option.
class Options : public TextSettings
{
public:
    /// `usage` is a synopsis, then paragraphs on lines of their own.
    /// `positional` names the option that a bare word is for, if any.
    Options(std::string command, std::string usage, std::string positional = "");
    Options(Options&&) noexcept;
    ~Options();

    /// The options that `--help` shows. The others are left to `--help-all`.
    Options& everyday(Words names);
    /// A line for the help: what follows the command's name.
    Options& example(const std::string& words);

    /// Starts a section of the help.
    Options& section(const std::string& title);

    /// Adds a group of the table of settings, in a section of its own if it has a title.
    Options& add(std::string_view group_name);

    /// Adds rows that only this command has.
    Options& add_own(const table::Rows& rows);

    /// Adds the settings that the modems have for this use.
    Options& add(SettingGroup::Use use);

    /// Adds all that a command needs to be told what to receive.
    Options& add_listening();

    /// Adds the outputs of frames.
    Options& add_outputs();

    /// Also reads the files that `--config` names. Returns false if it has printed the help
    /// instead.
    bool parse(const Words& words);

    /// Whether this flag is given.
    bool is_set(const std::string& name) const { return flag(name).value_or(false); }

    /// Names each given option that nothing has read. Call it once all have been, before the work.
    void warn_of_unread() const;

    /// The options whose last value is a list: it has a comma, or is a range of spreading factors.
    Words listing() const;

    /// A copy in which each of these options has the values instead, or is left out if it has
    /// nothing.
    using Changes = std::vector<std::pair<std::string, std::optional<Words>>>;
    TextSettings with(const Changes& changes) const;

    /// Whether the command has this option, and it takes no value.
    bool is_flag(const std::string& name) const;

    /// The one that `--modem` names.
    const Modem& modem() const;

private:
    void read_file(const std::string& path);

    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// `--modem`, for a command that takes one.
Row modem_row();

} // namespace gr::chirphop::app
