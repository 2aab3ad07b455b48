// SPDX-License-Identifier: GPL-3.0-or-later

#include "settings/table.h"

#include "text/text.h"

#include <fmt/format.h>

namespace gr::chirphop::table {
namespace {

std::string placeholder_of(const Row& row)
{
    if (row.type == Type::flag || !row.placeholder.empty())
        return row.placeholder;
    std::string word = row.unit == "s" ? "SECONDS" : row.unit;
    std::transform(word.begin(), word.end(), word.begin(),
                   [](unsigned char letter) { return static_cast<char>(std::toupper(letter)); });
    if (word.empty())
        word = row.type == Type::path                               ? "FILE"
               : row.type == Type::choice || row.type == Type::text ? "NAME"
                                                                    : "N";
    return row.is_list && row.type != Type::path ? word + ",..." : word;
}

/// As it is written on the command line. Empty if the row has none to tell.
std::string option_default(const Row& row)
{
    if (const auto* text = std::get_if<std::string>(&row.default_value))
        return *text;
    if (const auto* whole = std::get_if<std::int64_t>(&row.default_value))
        return fmt::format(row.is_hex ? "{:#04x}" : "{}", *whole);
    if (const auto* number = std::get_if<double>(&row.default_value))
        return row.type == Type::hertz ? compact_hertz(*number)
                                       : fmt::format("{:g}", *number / row.option_unit);
    return row.default_text;
}

} // namespace

const std::vector<Group>& groups()
{
    // Never destroyed: a flowgraph's threads may still run while the program exits.
    static const std::vector<Group>& all = *[] {
        auto* parts = new std::vector<Group>;
        for (const auto part : {input_groups, chirp_groups, lr_fhss_groups, fsk_groups,
                                simulation_groups, output_groups, radio_groups})
            for (Group& each : part())
                parts->push_back(std::move(each));
        return parts;
    }();
    return all;
}

const Group& group(std::string_view name)
{
    for (const Group& each : groups())
        if (each.name == name)
            return each;
    throw std::logic_error(fmt::format("the table of settings has no group '{}'", name));
}

const Row& row(std::string_view group_name, std::string_view keyword)
{
    for (const Row& each : group(group_name).rows)
        if (each.keyword == keyword)
            return each;
    throw std::logic_error(fmt::format("the group '{}' has no setting {}", group_name, keyword));
}

const Row* row_with_option(const std::string& keyword)
{
    for (const Group& each : groups())
        for (const Row& own : each.rows)
            if (own.keyword == keyword && !own.option.empty())
                return &own;
    return nullptr;
}

std::vector<std::string> keywords_of(std::string_view group_name)
{
    std::vector<std::string> keywords;
    for (const Row& each : group(group_name).rows)
        keywords.push_back(each.keyword);
    return keywords;
}

void read(const Rows& rows, const Settings& settings, const std::type_info& owner, void* config)
{
    for (const Row& each : rows) {
        if (each.member.owner == nullptr || *each.member.owner != owner || each.is_read_by_hand ||
            !settings.has(each.keyword))
            continue;
        each.member.read(settings, each.keyword, each.type == Type::hertz, config);
        if (const std::optional<double> value = each.member.number(config))
            each.check(*value);
    }
}

void check(const Rows& rows, const std::type_info& owner, const void* config)
{
    for (const Row& each : rows)
        if (each.range && each.member.owner != nullptr && *each.member.owner == owner)
            if (const std::optional<double> value = each.member.number(config))
                each.check(*value);
}

std::optional<double> number(const Row& row, const Settings& settings)
{
    const std::optional<double> given = row.type == Type::integer
                                            ? std::optional<double>(settings.integer(row.keyword))
                                        : row.type == Type::hertz ? settings.hertz(row.keyword)
                                                                  : settings.number(row.keyword);
    if (given) {
        row.check(*given);
        return given;
    }
    if (const auto* whole = std::get_if<std::int64_t>(&row.default_value))
        return *whole;
    const auto* usual = std::get_if<double>(&row.default_value);
    return usual != nullptr ? std::optional(*usual) : std::nullopt;
}

Setting option_of(const Row& row)
{
    // A range is stated in the keyword's unit, which is not always the option's.
    std::string help = !row.option_help.empty() ? row.option_help
                       : row.option_unit == 1   ? row.full_help()
                                                : row.help;
    if (const std::string usual = option_default(row); !usual.empty() && row.type != Type::flag)
        help.insert(std::min(help.find(". "), help.size() - 1), " (default: " + usual + ")");
    return {row.keyword, row.option, placeholder_of(row), help};
}

SettingGroup options_in(const Group& group, SettingGroup::Use use)
{
    SettingGroup options{use, group.title, {}};
    for (const Row& each : group.rows)
        if (!each.option.empty())
            options.settings.push_back(option_of(each));
    return options;
}

const Group& group_for(const std::string& modem, SettingGroup::Use use)
{
    constexpr std::array names{" format", " listening", " strategy", " experiment"};
    return group(modem + names.at(static_cast<std::size_t>(use)));
}

std::vector<SettingGroup> setting_groups(const std::string& modem)
{
    using Use = SettingGroup::Use;
    std::vector<SettingGroup> all;
    for (const Use use : {Use::format, Use::listening, Use::strategy, Use::experiment})
        all.push_back(options_in(group_for(modem, use), use));
    return all;
}

Rows joined(std::initializer_list<Rows> parts)
{
    Rows all;
    for (const Rows& part : parts)
        all.insert(all.end(), part.begin(), part.end());
    return all;
}

Rows on_tab(const char* name, Rows rows)
{
    for (Row& each : rows)
        each.tab = name;
    return rows;
}

} // namespace gr::chirphop::table
