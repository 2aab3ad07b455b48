// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The table of settings. Its rows stand in settings/rows, and docs/architecture.md shows how to add
// one.

#include "settings/row.h"

namespace gr::chirphop::table {

using Rows = std::vector<Row>;

/// Settings that are taken together. A row may stand in several groups.
struct Group {
    std::string name;
    Rows rows;
    std::string title{}; ///< in the command's help; empty to go on under the last one
    std::string scope{}; ///< the modem whose settings these are, as people write its name
};

const std::vector<Group>& groups();

/// These two throw std::logic_error for a name that the table does not have.
const Group& group(std::string_view name);
const Row& row(std::string_view group_name, std::string_view keyword);

/// The first row that has this keyword and an option; null if there is none.
const Row* row_with_option(const std::string& keyword);

std::vector<std::string> keywords_of(std::string_view group_name);

void read(const Rows& rows, const Settings& settings, const std::type_info& owner, void* config);
void check(const Rows& rows, const std::type_info& owner, const void* config);

/// Stores the given values of the rows that are members of this configuration. Throws
/// std::invalid_argument for one that is out of range.
template <typename Config>
void read(const Rows& rows, const Settings& settings, Config& config)
{
    read(rows, settings, typeid(Config), &config);
}

template <typename Config>
void read(std::string_view group_name, const Settings& settings, Config& config)
{
    read(group(group_name).rows, settings, config);
}

/// Throws std::invalid_argument if one of those members is out of range.
template <typename Config>
void check(std::string_view group_name, const Config& config)
{
    check(group(group_name).rows, typeid(Config), &config);
}

/// The given value of a row that is no member, within its range; or else the row's default.
std::optional<double> number(const Row& row, const Settings& settings);

/// A row as the command's help shows it.
Setting option_of(const Row& row);

SettingGroup options_in(const Group& group, SettingGroup::Use use);

/// Each modem has four groups: "lora format", "lora listening", "lora strategy", "lora experiment".
const Group& group_for(const std::string& modem, SettingGroup::Use use);

/// Those four, for Modem::settings.
std::vector<SettingGroup> setting_groups(const std::string& modem);

/// Groups' rows, one after the other.
Rows joined(std::initializer_list<Rows> parts);
Rows on_tab(const char* name, Rows rows);

// The parts of the table, one for each file in settings/rows.
std::vector<Group> input_groups();
std::vector<Group> chirp_groups();
std::vector<Group> lr_fhss_groups();
std::vector<Group> fsk_groups();
std::vector<Group> simulation_groups();
std::vector<Group> output_groups();
std::vector<Group> radio_groups();

/// LoRa and LR-FHSS share it.
Row cancellation_row();

/// The setting `receiver`, of a modem that has published ones.
template <auto pointer>
Row design_row(std::vector<std::string> labels)
{
    return field<pointer>("receiver", "Receiver",
                          "Whose whole receiver to use: our own, which is the most sensitive, or "
                          "that of a paper.")
        .shown_as(std::move(labels))
        .on_tab("Strategy");
}

} // namespace gr::chirphop::table
