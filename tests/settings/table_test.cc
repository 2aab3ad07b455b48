// SPDX-License-Identifier: GPL-3.0-or-later

#include "settings/table.h"

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/protocol_reader.h>

#include "test.h"

#include <set>

namespace gr::chirphop::table {
namespace {

TEST(a_keyword_has_one_option_and_stands_once_in_a_group)
{
    std::set<std::string> group_names;
    for (const Group& group : groups()) {
        CHECK(group_names.insert(group.name).second);
        std::set<std::string> keywords;
        for (const Row& each : group.rows) {
            CPPUNIT_ASSERT_MESSAGE(each.keyword, keywords.insert(each.keyword).second);
            if (const Row* first = row_with_option(each.keyword); !each.option.empty()) {
                CHECK_EQUAL(first->option, each.option);
                CHECK(first->option_unit == each.option_unit);
            }
        }
    }
}

TEST(every_row_is_explained_and_its_default_is_in_range)
{
    for (const Group& group : groups())
        for (const Row& each : group.rows) {
            CPPUNIT_ASSERT_MESSAGE(each.keyword, !each.label.empty() && each.help.back() == '.');
            CHECK(each.choice_labels.empty() || each.choice_labels.size() == each.choices.size());
            if (const std::optional<double> usual = number(each, KeywordSettings{}))
                each.check(*usual);
        }
}

TEST(the_table_names_the_modems_and_protocols_of_their_lists)
{
    CHECK(row("payloads", "protocol").choices == protocol_names());
    for (const Modem& modem : modems())
        CHECK(row("plan", "modem").help.find(modem.name) != std::string::npos);
}

TEST(options_and_keywords_fill_the_same_members)
{
    lora::Format by_option;
    lora::Format by_keyword;
    read("lora frame", TextSettings{{"sf", "9"}, {"bw", "250k"}, {"no-crc", ""}, {"cr", "4/7"}},
         by_option);
    read("lora frame",
         KeywordSettings{{"sf", 9.0}, {"bw_hz", 250e3}, {"crc", false}, {"cr", std::string("4/7")}},
         by_keyword);
    for (const lora::Format& format : {by_option, by_keyword})
        CHECK(format.sf == 9 && format.bw_hz == 250e3 && !format.crc &&
              format.cr == lora::CodingRate::cr4_7 && format.preamble == 8);
    CHECK_REFUSED("must be 5 to 12", read("lora frame", TextSettings{{"sf", "13"}}, by_option));
    CHECK_REFUSED("out of range",
                  read("lora frame", KeywordSettings{{"bw_hz", std::nan("")}}, by_keyword));
    CHECK_NEAR(5e-6, TextSettings({{"echo-delay", "5"}}).number("echo_delay_s").value_or(0), 1e-15);
}

} // namespace
} // namespace gr::chirphop::table
