// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/receiver.h>

#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "scene.h"
#include "test.h"

namespace gr::chirphop::sfusion {
namespace {

using test::Scene;

constexpr double rate_hz = 250e3;

Bytes add(Scene& scene, const Format& format, const test::Arrival& arrival, int length)
{
    scene.sent.push_back(scene.random.bytes(length));
    scene.add(modulate(format, scene.sent.back(), rate_hz).samples(), format.bw_hz, arrival);
    return scene.sent.back();
}

std::vector<Frame> receive(const Scene& scene, int sf, int longest_piece = 1 << 20)
{
    return test::receive_in_pieces(Receiver({rate_hz, 0, {{0, 125e3, {sf}}}}), scene.noisy(),
                                   longest_piece);
}

TEST(any_format_is_found_blind)
{
    sim::Random random(1);
    for (int trial = 0; trial < 36; ++trial) {
        const Format format{7 + random.below(3),
                            trial % 6,
                            static_cast<lora::CodingRate>(random.below(4)),
                            125e3,
                            trial % 4 == 0 ? 0 : random.below(256),
                            static_cast<Delimiter>(trial / 6 % 2)};
        if (format.max_payload_bytes() < 0)
            continue;
        Scene scene(rate_hz, trial);
        const test::Arrival arrival{random.uniform(0, 0.1), random.uniform(-8, 30),
                                    random.uniform(-20e3, 20e3)};
        const Bytes payload =
            add(scene, format, arrival, random.below(format.max_payload_bytes() + 1));
        const std::vector<Frame> frames = receive(scene, format.sf);
        CPPUNIT_ASSERT_EQUAL_MESSAGE(std::to_string(trial), std::size_t{1}, frames.size());
        const Format& found = std::get<SfusionDetails>(frames[0].details).format;
        CHECK(frames[0].payload == payload && found.fusion == format.fusion &&
              found.cr == format.cr && found.delimiter == format.delimiter);
        CHECK_NEAR(arrival.time_s, frames[0].time_s, 1e-4);
        CHECK_NEAR(arrival.offset_hz, frames[0].cfo_hz, 100);
        CHECK_NEAR(arrival.snr_db, frames[0].snr_db, 1.5);
    }
}

TEST(frames_far_below_plain_lora_come_the_same_for_any_chunking)
{
    Scene scene(rate_hz);
    const Format format{8, 4, lora::CodingRate::cr4_8};
    for (int index = 0; index < 3; ++index)
        add(scene, format, {0.05 + 1.2 * index * airtime_s(format, 4), -20, 3e3 * index}, 4);
    const std::vector<Frame> frames = receive(scene, format.sf);
    CHECK(test::payloads_of(frames) == test::sorted(scene.sent));
    CHECK_EQUAL(test::text_of(frames), test::text_of(receive(scene, format.sf, 777)));
}

TEST(a_strong_frame_survives_a_fade_after_its_preamble)
{
    Scene scene(rate_hz);
    const Format format{8, 2, lora::CodingRate::cr4_8};
    const Bytes payload = scene.random.bytes(20);
    Samples samples = modulate(format, payload, rate_hz).samples();
    std::for_each(samples.begin() + samples.size() / 2, samples.end(),
                  [](Sample& sample) { sample *= 0.1F; });
    scene.add(samples, format.bw_hz, {0.05, 10, 2e3});
    CHECK(test::payloads_of(receive(scene, format.sf)) == std::vector<Bytes>{payload});
}

TEST(noise_and_plain_lora_give_no_frame)
{
    Scene scene(rate_hz);
    for (int index = 0; index < 10; ++index)
        scene.add({8}, {0.3 * index, 4.0 * index - 12});
    CHECK(receive(scene, 8).empty());
}

} // namespace
} // namespace gr::chirphop::sfusion
