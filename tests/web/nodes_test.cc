// SPDX-License-Identifier: GPL-3.0-or-later

#include "test.h"
#include "web/channels.h"
#include "web/nodes.h"

namespace gr::chirphop::web {
namespace {

Record uplink(int address, std::int64_t fcnt, const std::string& integrity = "unchecked")
{
    Record frame{{"time_s", 1.0}, {"snr_db", 5.0}};
    frame.set_nested("content", {Record{{"protocol", std::string("lorawan")},
                                        {"type", std::string("unconfirmed-up")},
                                        {"integrity", integrity},
                                        {"dev_addr", std::to_string(address)},
                                        {"fcnt", fcnt}}});
    return frame;
}

TEST(repeats_restarts_and_forgeries_are_not_missed_frames)
{
    Nodes nodes;
    for (const int fcnt : {65533, 65533, 65535, 1, 0, 1})
        nodes.add(uplink(1, fcnt));
    nodes.add(uplink(1, 900, "bad"));
    CHECK_EQUAL(2, nodes.records(1).front().integer("missed"));
    CHECK_EQUAL(6, nodes.records(1).front().integer("frames"));
}

TEST(a_flood_of_strangers_leaves_the_tables_bounded_and_keeps_the_busy_node)
{
    Nodes nodes;
    Channels channels;
    for (int count = 1; count <= 3000; ++count) {
        nodes.add(uplink(count, 0));
        nodes.add(uplink(0, count));
        channels.add({{"freq_hz", 1e5 * count},
                      {"bw_hz", 1e5},
                      {"time_s", 1.0 * count},
                      {"duration_s", 0.1}});
    }
    CHECK_EQUAL(Nodes::max_nodes, nodes.size());
    const Record busy = nodes.records(1).front();
    CHECK_EQUAL(3000, busy.integer("frames"));
    CHECK_EQUAL(Nodes::max_readings,
                std::get<std::vector<Record::Value>>(busy.find_nested("snrs_db")->content).size());
    CHECK_EQUAL(256, channels.records(3000, {}, {1e6, 0}).size());
}

} // namespace
} // namespace gr::chirphop::web
