// SPDX-License-Identifier: GPL-3.0-or-later

#include "test.h"
#include "web/channels.h"

namespace gr::chirphop::web {
namespace {

TEST(a_flood_of_channels_leaves_their_table_bounded)
{
    Channels channels;
    for (int count = 1; count <= 3000; ++count)
        channels.add({{"freq_hz", 1e5 * count},
                      {"bw_hz", 1e5},
                      {"time_s", 1.0 * count},
                      {"duration_s", 0.1}});
    CHECK_EQUAL(256, channels.records(3000, {}, {1e6, 0}).size());
}

} // namespace
} // namespace gr::chirphop::web
