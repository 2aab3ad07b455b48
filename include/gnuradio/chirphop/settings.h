// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/names.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace gr::chirphop {

/// Takes one line for the user. Any thread may call it.
using Report = std::function<void(const std::string&)>;

/// One setting of a modem, as the command's help shows it.
struct Setting {
    std::string keyword; ///< in Python, and for Settings
    std::string option;  ///< on the command line; a flag that starts with `no-` turns it off
    std::string value;   ///< stands for the value in the help; empty for a flag
    std::string help;
};

/// Settings that a command shows under one title. Modems may share a setting.
struct SettingGroup {
    enum class Use {
        format,    ///< shapes a transmitted frame
        listening, ///< says what to listen for
        strategy,  ///< says how to receive it
        experiment ///< is only for simulations
    };
    Use use;
    std::string title; ///< empty to go on under the last one
    std::vector<Setting> settings;
};

/// Named values that a user has given, from which the modems read their configurations.
///
/// A value is asked for by its Python keyword, and is empty if it was not given. One of the wrong
/// kind throws an exception that names it.
class CHIRPHOP_API Settings
{
public:
    virtual ~Settings() = default;

    virtual bool has(const std::string& keyword) const = 0;
    virtual std::optional<bool> flag(const std::string& keyword) const = 0;
    virtual std::optional<int> integer(const std::string& keyword) const = 0;
    virtual std::optional<std::uint32_t> word32(const std::string& keyword) const = 0;
    virtual std::optional<double> number(const std::string& keyword) const = 0;
    virtual std::optional<double> hertz(const std::string& keyword) const = 0;
    virtual std::optional<std::string> text(const std::string& keyword) const = 0;
    virtual std::optional<std::pair<int, int>> ratio(const std::string& keyword) const = 0;
    virtual std::vector<int> integer_list(const std::string& keyword) const = 0;
    virtual std::vector<double> hertz_list(const std::string& keyword) const = 0;

    /// Each value of a setting that takes several texts, whole.
    virtual std::vector<std::string> texts(const std::string& keyword) const;

    /// Whether the value was given as text, for a setting that takes a word or something else.
    virtual bool is_text(const std::string& keyword) const { return has(keyword); }

    /// The setting's name as this user writes it, for messages.
    virtual std::string spelled(const std::string& keyword) const { return keyword; }

    /// Tells the user something about the settings.
    virtual void note(const std::string& /*line*/) const {}

    template <typename Enum>
    Enum choice(const std::string& keyword, Enum otherwise) const
    {
        const std::optional<std::string> given = text(keyword);
        return given ? from_name<Enum>(*given) : otherwise;
    }

    /// Throws, because the setting `by` makes no sense without `keyword`.
    [[noreturn]] virtual void missing(const std::string& keyword, const std::string& by) const = 0;

    /// Tells that these settings, if they were given, have no effect. Python lets them pass in
    /// silence, since Companion gives every keyword all the time.
    virtual void note_unused(const std::vector<std::string>& keywords,
                             const std::string& reason) const = 0;

    /// Refuses settings that the command knows, but that make no sense here. Python needs no such
    /// call: it refuses every keyword that is not asked for.
    virtual void refuse(const std::vector<std::string>& /*keywords*/,
                        const std::string& /*reason*/) const
    {
    }
};

/// Settings as they are written on the command line and in configuration files: by the options'
/// names, without their dashes, as in `TextSettings{{"plan", "EU868"}, {"sf", "7-9"}}`.
/// Every mistake throws std::invalid_argument, naming the option. Of an option that is repeated but
/// takes one value, the last counts, with a note.
class CHIRPHOP_API TextSettings : public Settings
{
public:
    /// A flag's value is ignored. `report` gets the notes, and may be null.
    TextSettings(std::initializer_list<std::pair<std::string, std::string>> options,
                 Report report = {});

    /// Gives an option this value, unless it has one.
    void assume(const std::string& option, const std::string& value);

    bool has(const std::string& keyword) const override;
    std::optional<bool> flag(const std::string& keyword) const override;
    std::optional<int> integer(const std::string& keyword) const override;
    std::optional<std::uint32_t> word32(const std::string& keyword) const override;
    std::optional<double> number(const std::string& keyword) const override;
    std::optional<double> hertz(const std::string& keyword) const override;
    std::optional<std::string> text(const std::string& keyword) const override;
    std::optional<std::pair<int, int>> ratio(const std::string& keyword) const override;
    /// Integers may be ranges, as in 7-9.
    std::vector<int> integer_list(const std::string& keyword) const override;
    std::vector<double> hertz_list(const std::string& keyword) const override;

    /// Separated by commas, or from repeats of the option.
    std::vector<std::string> list(const std::string& keyword) const;
    /// The value of each repeat, whole.
    std::vector<std::string> repeats(const std::string& keyword) const;
    std::vector<std::string> texts(const std::string& keyword) const override
    {
        return repeats(keyword);
    }

    std::string spelled(const std::string& keyword) const override;

    /// The options whose values nothing has asked for, in this object or in a copy of it.
    std::vector<std::string> unread() const;

    [[noreturn]] void missing(const std::string& keyword, const std::string& by) const override;
    void note_unused(const std::vector<std::string>& keywords,
                     const std::string& reason) const override;
    void refuse(const std::vector<std::string>& keywords, const std::string& reason) const override;

    /// Passes a line on to `report`, unless it has done so before.
    void note(const std::string& line) const override;

protected:
    std::map<std::string, std::vector<std::string>> values_; ///< for each option; a flag has none

private:
    /// The option that stands for a keyword.
    std::string option_for(const std::string& keyword) const;

    struct Usage;
    Report report_;
    std::shared_ptr<Usage> usage_;
};

} // namespace gr::chirphop
