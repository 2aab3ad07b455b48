// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/keyword_settings.h>

#include "settings/member.h"

namespace gr::chirphop::table {

enum class Type { flag, integer, word32, number, hertz, ratio, choice, text, path };

struct Range {
    std::string subject; ///< as in "the bandwidth"; or the whole rule, with {} for the limits
    double min;
    double max;
    std::string advice{}; ///< follows that sentence, after a comma
    bool excludes_min = false;
};

/// All that is known of one setting. The command, Python and Companion are made from these rows.
struct Row {
    /// The unit and the option follow from the keyword: `max_offset_hz` is `--max-offset`, in Hz.
    /// `help` is whole sentences that suit all three users. The short help shows only the first.
    Row(Type type, const char* keyword, const char* label, const char* help);

    Type type;
    std::string keyword; ///< in Python, in Companion, and for Settings
    std::string label;   ///< in Companion, which adds the unit
    std::string help;
    std::string unit;
    KeywordSettings::Value default_value;
    std::string default_text; ///< describes a default that is no single value
    std::optional<Range> range;
    std::vector<std::string> choices;
    std::vector<std::string> choice_labels; ///< for Companion's menu; if none, the choices
    std::optional<Type> other_type;         ///< that Python may give as well
    bool is_required = false;
    bool is_list = false;
    bool is_hex = false;
    bool is_basic = false; ///< Companion shows it on the block itself
    std::string tab;       ///< of Companion's dialog; empty for the first

    std::string option;      ///< without its dashes; empty if the command has none
    std::string placeholder; ///< stands for the option's value, if its type does not say enough
    std::string option_help; ///< for an option that turns the flag off
    double option_unit = 1;  ///< what 1 on the command line is in the keyword's unit

    Member member; ///< that holds it in a configuration, if one does
    bool is_read_by_hand = false;

    // These fill in the above, and are chained in the table.
    Row& in(const char* own_unit);
    Row& within(const char* subject, double min, double max, const char* advice = "");
    Row& positive(const char* subject, double max, const char* advice = "");
    Row& by_default(KeywordSettings::Value value);
    Row& unless_given(const char* text);
    Row& one_of(std::vector<std::string> names);
    Row& shown_as(std::vector<std::string> labels);
    Row& as(Type own_type);
    Row& or_as(Type other);
    Row& required();
    Row& list();
    Row& hex();
    Row& basic();
    Row& on_tab(const char* name);
    Row& as_option(const char* name, const char* own_placeholder = "", double own_unit = 1);
    Row& turned_off_by(const char* name, const char* own_help);
    /// read() then leaves the member alone, since the value needs more than storing.
    Row& read_by_hand();

    // Copies, for a setting that means much the same in another place.
    Row renamed(const char* own_keyword) const;
    Row explained(const char* own_help) const;
    template <auto pointer>
    Row stored_in() const;

    /// Throws std::invalid_argument, with rule(), if the value is out of range.
    void check(double value) const;

    /// As in "the spreading factor must be 5 to 12". It needs a range.
    std::string rule() const;

    /// The help, and then the choices or the range.
    std::string full_help() const;
};

template <typename Value>
constexpr Type type_of()
{
    if constexpr (std::is_enum_v<Value>)
        return Type::choice;
    return std::is_same_v<Value, bool>            ? Type::flag
           : std::is_same_v<Value, int>           ? Type::integer
           : std::is_same_v<Value, std::uint32_t> ? Type::word32
           : std::is_same_v<Value, double>        ? Type::number
                                                  : Type::text;
}

template <typename Enum>
std::vector<std::string> choices_in()
{
    return {Names<Enum>::list.begin(), Names<Enum>::list.end()};
}

template <auto pointer>
Row Row::stored_in() const
{
    Row row = *this;
    row.member = member_at<pointer>();
    row.default_value = default_at<pointer>();
    return row;
}

/// The row of a configuration's member, which gives it its type, its default and its choices.
template <auto pointer>
Row field(const char* keyword, const char* label, const char* help)
{
    using Value = typename Pointee<pointer>::Value;
    Row row(type_of<Value>(), keyword, label, help);
    if constexpr (std::is_enum_v<Value>)
        row.choices = choices_in<Value>();
    return row.stored_in<pointer>();
}

} // namespace gr::chirphop::table
