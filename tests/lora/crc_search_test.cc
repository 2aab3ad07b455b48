// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/coding/crc_search.h"

#include "test.h"

namespace gr::chirphop::test {
namespace {

/// The error probability of a match that is the second choice in one of five blocks.
double error_probability(double match_probability, double block_llr, double missed = 0)
{
    std::vector<lora::BlockList> lists(5, {{{{}, 1}}, 0, 30});
    lists[1] = {
        {{{}, 1 - match_probability - missed}, {{1}, match_probability}}, missed, block_llr};
    const auto change = [](std::size_t, const lora::BlockWords& words) { return words[0]; };
    return lora::search_by_crc(lists, 1, change).error_probability;
}

TEST(a_match_in_a_faded_block_is_likelier_to_be_luck)
{
    CHECK(error_probability(0.02, 20) < 1e-4);
    CHECK(error_probability(0.02, -10) > 1e-3);
}

TEST(a_match_among_many_unlisted_choices_is_likelier_to_be_luck)
{
    CHECK(error_probability(0.02, 20, 0.5) > 1e-3);
}

} // namespace
} // namespace gr::chirphop::test
