// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/names.h>

#include "command.h"

#include <functional>
#include <memory>
#include <optional>

namespace gr::chirphop::app {

/// A subcommand's options: declared in groups, parsed, then read by name with their type.
/// Every mistake throws std::invalid_argument, naming the option.
class Options
{
public:
    /// `positional` names the option that a bare word is for, if any.
    Options(std::string command, std::string usage, std::string positional = "");
    Options(Options&&) noexcept;
    ~Options();

    Options& group(const std::string& title);
    Options& value(const std::string& name, const std::string& placeholder,
                   const std::string& help);
    Options& flag(const std::string& name, const std::string& help);

    /// Also reads the file that `--config` names. Returns false if it has printed the help instead.
    bool parse(const Words& words);

    /// Gives an option this value, unless the user has given one.
    void assume(const std::string& name, const std::string& value);

    bool has(const std::string& name) const;

    std::optional<std::string> text(const std::string& name) const;
    std::optional<double> hertz(const std::string& name) const;
    std::optional<double> number(const std::string& name) const;
    std::optional<int> integer(const std::string& name) const;

    /// Separated by commas, or from repeats of the option. Integers may be ranges, as in 7-9.
    Words list(const std::string& name) const;
    Words paths(const std::string& name) const;
    std::vector<double> hertz_list(const std::string& name) const;
    std::vector<int> integer_list(const std::string& name) const;

    template <typename Enum>
    Enum choice(const std::string& name, Enum otherwise) const
    {
        const std::optional<std::string> given = text(name);
        return given ? from_name<Enum>(*given) : otherwise;
    }

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

/// Parts of an option's value.
double to_number(const std::string& option, const std::string& text);
int to_integer(const std::string& option, const std::string& text);
Words split(const std::string& text, char separator);

} // namespace gr::chirphop::app
