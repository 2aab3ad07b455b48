// SPDX-License-Identifier: GPL-3.0-or-later

// Awkward transmitters: what the receiver makes of them, and what they cost the others.

#include <gnuradio/chirphop/lora/transmitter.h>

#include "lora/control/work_budget.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

using test::payloads_of;
using test::Scene;
using test::sorted;

Format with_preamble(int preamble, double bw_hz = 125e3)
{
    Format format{7, bw_hz};
    format.preamble = preamble;
    return format;
}

Counters counters_of(const ReceiverConfig& config, const Samples& samples)
{
    Receiver receiver(config);
    receiver.push(samples.data(), samples.size());
    receiver.finish();
    return receiver.counters();
}

TEST(a_long_preamble_is_one_preamble_although_every_sf_listens)
{
    for (const int preamble : {32, 52, 130, 1000})
        for (const double snr_db : {5, 20, 45}) {
            Scene scene(250e3, preamble);
            scene.add(with_preamble(preamble), {0.05, snr_db, scene.random.uniform(-9e3, 9e3)});
            const Counters counters = counters_of({scene.rate_hz}, scene.noisy());
            CHECK_EQUAL(1, counters.frames);
            CHECK_EQUAL(0, counters.bad);
            CHECK(counters.preambles <= 2);
        }
}

TEST(a_wake_up_preamble_gives_the_search_one_frame_and_no_bad_ones)
{
    Scene scene(1e6);
    scene.add(with_preamble(2000, 500e3), {0.05, 30, 40e3});
    const std::vector<Frame> frames = test::receive_in_pieces(
        MultiReceiver({scene.rate_hz, 868e6, 1, {search_config({}, {})}, true}), scene.noisy(),
        100'000);
    CPPUNIT_ASSERT_MESSAGE(test::text_of(frames),
                           frames.size() == 1 && payloads_of(frames) == scene.sent);
}

TEST(a_clean_frame_is_heard_on_a_channel_that_has_spent_its_budget)
{
    Scene scene(250e3);
    std::vector<int> header = encode({}, Bytes(max_payload_bytes));
    header.resize(8);
    for (int index = 0; index < 100; ++index)
        scene.add(modulate({}, header, scene.rate_hz).samples(), 125e3,
                  {0.0231 * index, 30, scene.random.uniform(-9e3, 9e3)});
    scene.add({}, {2.32, 0});
    CHECK(payloads_of(receive(scene.config({}), scene.noisy())) == sorted(scene.sent));
}

TEST(the_budget_recovers_in_bounded_time_from_any_waste)
{
    WorkBudget budget;
    budget.charge(WorkBudget::work_of(400, 4096));
    CHECK(!budget.is_spent());
    budget.charge(1e15);
    CHECK(budget.is_spent());
    budget.leak(3 * 125e3);
    CHECK(!budget.is_spent());
}

TEST(each_bad_frame_has_its_refusal_and_is_counted_under_it)
{
    Scene scene(250e3);
    std::vector<int> symbols = encode({}, scene.random.bytes(20));
    std::reverse(symbols.begin() + 13, symbols.end());
    scene.add(modulate({}, symbols, scene.rate_hz).samples(), 125e3, {0.01, 10});
    scene.add({}, {0.1, 10}, 100);
    Samples samples = scene.noisy();
    samples.resize(50'000);

    ReceiverConfig config = scene.config({});
    const Counters counters = counters_of(config, samples);
    CHECK(counters.bad == 2 && counters.cut_off == 1 && counters.unreliable == 0);
    config.show_bad = true;
    const std::vector<Frame> frames = receive(config, samples);
    CHECK_EQUAL(2, frames.size());
    CHECK(frames[0].refusal == Refusal::crc && frames[1].refusal == Refusal::cut_off);
}

} // namespace
} // namespace gr::chirphop::lora
