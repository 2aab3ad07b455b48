// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/ranking.h"

#include "dsp/maths.h"
#include "test.h"

#include <deque>
#include <random>

namespace gr::chirphop::dsp {
namespace {

TEST(medians_without_branches_match_a_sort)
{
    std::mt19937 random(1);
    for (const int span : {1, 2, 7, 12}) {
        Ranking ranking;
        std::deque<float> recent;
        for (int step = 0; step < 200; ++step) {
            recent.push_back(static_cast<float>(random() % 9) - 4); // with many ties
            if (step < span) {
                ranking.add(recent.back());
            } else {
                ranking.replace(recent.front(), recent.back());
                recent.pop_front();
            }
            std::array<float, 12> few;
            few.fill(INFINITY);
            std::copy(recent.begin(), recent.end(), few.begin());
            CHECK_EQUAL(median(recent), ranking.median());
            CHECK_EQUAL(median(recent), median_of_few(few, static_cast<int>(recent.size())));
        }
    }
}

} // namespace
} // namespace gr::chirphop::dsp
