// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/settings.h>

#include <stdexcept>
#include <variant>

namespace gr::chirphop {

/// A keyword is unknown or missing, or its value is of the wrong kind. In Python it is a TypeError.
class CHIRPHOP_API KeywordError : public std::invalid_argument
{
public:
    using std::invalid_argument::invalid_argument;
};

/// Settings as Python's keyword arguments and a block's commands give them, as in
/// `KeywordSettings{{"sf", 9}, {"cr", "4/8"}}`. A choice is given by its name, and a single number
/// does for a list. One thread at a time may read an object.
class CHIRPHOP_API KeywordSettings : public Settings
{
public:
    /// The empty value stands for the default, as Python's None does.
    using Value =
        std::variant<std::monostate, bool, std::int64_t, double, std::string, std::vector<double>>;

    KeywordSettings() = default;
    KeywordSettings(std::initializer_list<std::pair<const std::string, Value>> values);

    void set(const std::string& keyword, Value value);
    /// Several texts, such as plans. As one text, they have commas between them.
    void set_texts(const std::string& keyword, const std::vector<std::string>& texts);

    /// Without this, notes are dropped.
    void report_to(Report report) { report_ = std::move(report); }

    /// These settings with `changes` on top, and none of them read yet. An empty change takes its
    /// keyword out.
    KeywordSettings with(const KeywordSettings& changes) const;

    /// The empty value if the keyword was not given. This does not count as reading it.
    Value peek(const std::string& keyword) const;

    bool operator==(const KeywordSettings& other) const;

    /// Throws for a keyword that nothing has asked for, and lists those that have been.
    void refuse_unread() const;

    bool has(const std::string& keyword) const override;
    std::optional<bool> flag(const std::string& keyword) const override;
    std::optional<int> integer(const std::string& keyword) const override;
    std::optional<std::uint32_t> word32(const std::string& keyword) const override;
    std::optional<double> number(const std::string& keyword) const override;
    std::optional<double> hertz(const std::string& keyword) const override;
    std::optional<std::string> text(const std::string& keyword) const override;
    std::optional<std::pair<int, int>> ratio(const std::string& keyword) const override;
    std::vector<int> integer_list(const std::string& keyword) const override;
    std::vector<double> hertz_list(const std::string& keyword) const override;

    std::vector<std::string> texts(const std::string& keyword) const override;
    bool is_text(const std::string& keyword) const override;
    void note(const std::string& line) const override;

    [[noreturn]] void missing(const std::string& keyword, const std::string& by) const override;
    void note_unused(const std::vector<std::string>& keywords,
                     const std::string& reason) const override;

private:
    [[noreturn]] void refuse_value(const std::string& keyword, const char* wanted) const;

    template <typename Integer>
    Integer whole(const std::string& keyword, double value) const;

    std::map<std::string, Value> values_;
    std::map<std::string, std::vector<std::string>> texts_; ///< for the values that are several
    Report report_;
    mutable std::vector<std::string> asked_; ///< in the order of asking
};

} // namespace gr::chirphop
