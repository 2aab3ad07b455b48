// SPDX-License-Identifier: GPL-3.0-or-later

#include "history/database.h"
#include "history/frame_counter.h"
#include "history/history.h"
#include "history/views.h"
#include "test.h"
#include "text/text.h"

#include <gnuradio/chirphop/frame.h>

#include <numeric>
#include <random>

namespace gr::chirphop::history {
namespace {

Record uplink(int address, std::int64_t fcnt, const std::string& integrity = "unchecked")
{
    Record frame = record_of(Frame{});
    frame.set_nested("content", {Record{{"protocol", std::string("lorawan")},
                                        {"type", std::string("unconfirmed-up")},
                                        {"integrity", integrity},
                                        {"dev_addr", std::to_string(address)},
                                        {"fcnt", fcnt}}});
    return frame;
}

Json latest_node(History& history)
{
    return Json::parse(nodes_view(history.database(), {}))["nodes"][0];
}

int missed_in(const std::vector<int>& counters)
{
    History history("", {1, 10});
    for (const int fcnt : counters)
        history.add(uplink(1, fcnt));
    history.add(uplink(1, 900, "bad"));
    return latest_node(history)["missed"];
}

TEST(repeats_restarts_late_frames_and_forgeries_are_not_missed_frames)
{
    CHECK_EQUAL(2, missed_in({65533, 65533, 65535, 1, 2}));
    CHECK_EQUAL(0, missed_in({60000, 0, 1}));
    CHECK_EQUAL(0, missed_in({20, 22, 21, 21, 23}));
    CHECK_EQUAL(1, missed_in({5, 6, 0, 2}));
    CHECK_EQUAL(1000, missed_in({70000, 71001}));
}

TEST(the_order_of_near_frames_does_not_change_the_missed_ones)
{
    std::mt19937 random(1);
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<int> counters(30);
        std::iota(counters.begin(), counters.end(), 101);
        std::shuffle(counters.begin(), counters.end(), random);
        counters.resize(1 + random() % counters.size());
        FrameCounter counter{100};
        std::int64_t missed = 0;
        for (const int each : counters)
            missed += counter.take(each);
        CHECK_EQUAL(counter.highest - 100 - static_cast<int>(counters.size()), missed);
    }
}

TEST(a_flood_of_strangers_leaves_it_bounded_and_keeps_the_busy_node)
{
    History history("", {1, 1});
    for (int count = 1; count <= 2000; ++count) {
        history.add(uplink(count, 0));
        history.add(uplink(0, count));
    }
    CHECK(history.database().value(
              "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size") < 1.15e6);
    CHECK_EQUAL(2000, latest_node(history)["frames"].get<int>());
    CHECK_EQUAL(32, latest_node(history)["snrs_db"].size());
}

TEST(old_frames_are_forgotten_with_their_nodes)
{
    History history("", {1, 10});
    Record old = uplink(1, 0);
    old.set("unix_time_s", unix_time_now() - 90000);
    history.add(old);
    history.add(uplink(2, 0));
    history.prune();
    for (const std::string table : {"frames", "nodes", "readings"})
        CHECK(history.database().value("SELECT group_concat(DISTINCT node) FROM " + table) ==
              "lorawan 2");
}

TEST(an_old_recording_takes_no_younger_frame_with_it)
{
    History history("", {1, 10});
    history.add(uplink(1, 0));
    Record old = uplink(2, 0);
    old.set("unix_time_s", 1e9);
    history.add(old);
    history.prune();
    CHECK(history.database().value("SELECT min(number) FROM frames") == 1);
}

} // namespace
} // namespace gr::chirphop::history
