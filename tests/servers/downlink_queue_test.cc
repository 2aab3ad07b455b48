// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/downlink_queue.h"

#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop {
namespace {

TEST(accepted_downlinks_leave_on_time_and_apart_across_the_wrap)
{
    ForwarderConfig config;
    config.transmit_low_hz = 863e6;
    config.transmit_high_hz = 870e6;
    DownlinkQueue queue(config);
    sim::Random random(1);
    const double start_s = 3 * 4294.967296 - 30;
    std::size_t accepted = 0;
    std::vector<Downlink> sent;
    for (int tick = 0; tick < 14000; ++tick) {
        const double now_s = start_s + 0.005 * tick;
        if (tick < 12000 && random.below(60) == 0) {
            const double time_s = now_s + random.uniform(-0.2, 3);
            const Txpk txpk{random.below(5) == 0 ? Txpk::When::now : Txpk::When::counter,
                            counter_at(time_s),
                            868.1e6,
                            {},
                            {7 + random.below(3)},
                            random.bytes(20)};
            const bool is_accepted = queue.add(txpk, now_s).error.empty();
            CHECK(is_accepted || txpk.when != Txpk::When::now);
            accepted += is_accepted ? 1 : 0;
        }
        if (const std::optional<Downlink> due = queue.take_due(now_s)) {
            CHECK(due->time_s - now_s > 0.02 && due->time_s - now_s < 0.4);
            CHECK(sent.empty() || now_s >= sent.back().end_s);
            CHECK(due->txpk.when == Txpk::When::now ||
                  counter_at(due->time_s) == due->txpk.counter);
            sent.push_back(*due);
        }
    }
    CHECK(accepted > 100);
    CHECK_EQUAL(accepted, sent.size());
}

TEST(a_txpk_is_read_with_its_defaults)
{
    const Txpk txpk = parse_txpk(
        R"({"txpk":{"tmst":4294967295,"freq":869.525,"datr":"SF12BW62.5","prea":2,"data":"SGk"}})");
    CHECK(txpk.when == Txpk::When::counter && txpk.counter == UINT32_MAX &&
          txpk.freq_hz == 869525000);
    CHECK(txpk.format.bw_hz == 62500 && txpk.format.preamble == 6 && txpk.format.crc);
    CHECK((txpk.payload == Bytes{'H', 'i'}));
    CHECK_REFUSED(
        "size",
        parse_txpk(R"({"txpk":{"imme":true,"freq":1,"datr":"SF7BW125","size":9,"data":""}})"));
    CHECK_REFUSED(
        "longer than",
        parse_txpk(R"({"txpk":{"imme":true,"freq":1,"datr":"SF12BW125","prea":65535,"data":""}})"));
}

} // namespace
} // namespace gr::chirphop
