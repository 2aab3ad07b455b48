// SPDX-License-Identifier: GPL-3.0-or-later

#include "servers/downlink_queue.h"

#include "gateway/gps_clock.h"
#include "servers/beacon.h"
#include "servers/semtech.h"
#include "sim/channel.h"
#include "test.h"
#include "text/text.h"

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

DownlinkRequest at_once(int sf, double freq_hz)
{
    return parse_txpk(
        fmt::format(R"({{"txpk":{{"imme":true,"freq":{},"datr":"SF{}BW125","data":"AAAA"}}}})",
                    freq_hz / 1e6, sf),
        0x34, 0);
}

TEST(a_flood_gets_each_sub_bands_share_and_no_more)
{
    DownlinkPolicy policy{{863e6, 870e6}};
    policy.rules = load_plan("EU868").rules;
    policy.enforces_rules = true;
    DownlinkQueue queue(policy);
    sim::Random random(2);
    const std::map<double, double> duty_cycles{{864.1e6, 0.001}, {868.1e6, 0.01}, {869.525e6, 0.1}};
    constexpr int seconds = 1000;
    std::map<double, double> airtime_s;
    for (int tick = 0; tick < 50 * seconds; ++tick) {
        queue.add(
            at_once(7 + random.below(2), std::next(duty_cycles.begin(), random.below(3))->first),
            0.02 * tick);
        if (const std::optional<Downlink> due = queue.take_due(0.02 * tick))
            airtime_s[due->request.freq_hz] += due->end_s - due->time_s;
    }
    for (const auto& [freq_hz, duty_cycle] : duty_cycles)
        CHECK(airtime_s[freq_hz] < duty_cycle * seconds + 0.07 &&
              airtime_s[freq_hz] > 0.8 * duty_cycle * seconds);
    CHECK_EQUAL(std::int64_t{0}, queue.missed());
}

TEST(a_clock_that_is_set_back_blocks_nothing)
{
    DownlinkQueue queue(DownlinkPolicy{{863e6, 870e6}});
    for (const double now_s : {1000.0, 3.0}) {
        CHECK(queue.add(at_once(7, 868.1e6), now_s).refusal == Refusal::none);
        CHECK(queue.take_due(now_s).has_value());
    }
}

/// LoRaWAN L2 1.0.4, section 13.4.
TEST(a_beacon_is_the_specifications_example)
{
    const Location place{0x002001 * 90.0 / (1 << 23), 0x038100 * 180.0 / (1 << 23)};
    CHECK_EQUAL(std::string("0000000002cca27e00012000008103de55"),
                to_hex(beacon_payload(load_plan("EU868").beacon.value(), 0xCC020000, place)));
    const DownlinkRequest tenth =
        beacon_request(load_plan("US915").beacon.value(), 10 * beacon_period_s, place);
    CHECK(tenth.freq_hz == 924.5e6 && tenth.payload.size() == 23);
}

TEST(gps_time_follows_a_crystal_and_doubts_a_wrong_second)
{
    constexpr double rate = 1 + 2e-6;
    GpsClock clock;
    const auto pulse = [&](int second, int error_s = 0) {
        clock.add({Timestamp(7 + rate * second), 1000 + second + error_s});
        return clock.reference(Timestamp(7.5 + second));
    };
    pulse(0);
    CHECK(std::abs(pulse(1).value().gps_time_at(Timestamp(7 + rate * 3.5)) - Timestamp(1003.5)) <
          1e-9);
    CHECK(!pulse(2, 1) && !pulse(3) && pulse(4));
    CHECK(!clock.reference(Timestamp(20.0)));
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
