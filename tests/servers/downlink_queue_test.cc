// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/downlink_queue.h"

#include "servers/semtech.h"
#include "sim/channel.h"
#include "test.h"

#include <fmt/core.h>

namespace gr::chirphop::gateway {
namespace {

TEST(accepted_downlinks_leave_on_time_and_apart_across_the_wrap)
{
    DownlinkQueue queue(DownlinkPolicy{{863e6, 870e6}});
    sim::Random random(1);
    const double start_s = 3 * 4294.967296 - 30;
    std::size_t accepted = 0;
    std::vector<Downlink> sent;
    for (int tick = 0; tick < 14000; ++tick) {
        const double now_s = start_s + 0.005 * tick;
        if (tick < 12000 && random.below(60) == 0) {
            const double time_s = now_s + random.uniform(-0.2, 3);
            const bool is_at_once = random.below(5) == 0;
            const std::string txpk = fmt::format(
                R"({{"txpk":{{"imme":{},"tmst":{},"freq":868.1,"datr":"SF{}BW125","data":"{}"}}}})",
                is_at_once, counter_at(Timestamp(time_s)), 7 + random.below(3),
                std::string(28, 'A'));
            const DownlinkRequest request = parse_txpk(txpk, 0x34, now_s);
            CHECK(is_at_once || std::abs(request.time_s - time_s) < 1e-6);
            const bool is_accepted = queue.add(request, now_s).refusal == Refusal::none;
            CHECK(is_accepted || !is_at_once);
            accepted += is_accepted ? 1 : 0;
        }
        if (const std::optional<Downlink> due = queue.take_due(now_s)) {
            CHECK(due->time_s - now_s > 0.02 && due->time_s - now_s < 0.4);
            CHECK(sent.empty() || now_s >= sent.back().end_s);
            CHECK(due->request.when == DownlinkRequest::When::now ||
                  due->time_s == due->request.time_s);
            sent.push_back(*due);
        }
    }
    CHECK(accepted > 100);
    CHECK_EQUAL(accepted, sent.size());
}

TEST(a_txpk_is_read_with_its_defaults)
{
    const auto parse = [](const char* text) { return parse_txpk(text, 0x34, 4294); };
    const DownlinkRequest txpk = parse(
        R"({"txpk":{"tmst":4294967295,"freq":869.525,"datr":"SF12BW62.5","prea":2,"data":"SGk"}})");
    CHECK(txpk.when == DownlinkRequest::When::radio_time && txpk.freq_hz == 869525000);
    CHECK_EQUAL(UINT32_MAX, counter_at(Timestamp(txpk.time_s)));
    const Record& keys = txpk.transmitter.tx_keys;
    CHECK(keys.number("tx_bw_hz") == 62500 && keys.integer("tx_preamble") == 6 &&
          keys.flag("tx_crc") && keys.integer("tx_sync_word") == 0x34);
    CHECK((txpk.payload == Bytes{'H', 'i'}));
    CHECK_REFUSED("size",
                  parse(R"({"txpk":{"imme":true,"freq":1,"datr":"SF7BW125","size":9,"data":""}})"));
    CHECK_REFUSED(
        "longer than",
        parse(R"({"txpk":{"imme":true,"freq":1,"datr":"SF12BW125","prea":65535,"data":""}})"));
}

} // namespace
} // namespace gr::chirphop::gateway
