// SPDX-License-Identifier: GPL-3.0-or-later

// Weak, busy and damaged input.

#include "dsp/kernels.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

using test::payloads_of;
using test::Scene;
using test::sorted;

Scene three_frames(double snr_db)
{
    Scene scene(500e3);
    for (int index = 0; index < 3; ++index)
        scene.add({}, {0.02 + 0.08 * index, snr_db, 5e3 * index});
    return scene;
}

void check_all_arrive(const Scene& scene, const Samples& samples)
{
    ReceiverConfig config;
    config.rate_hz = scene.rate_hz;
    const std::vector<Frame> frames = receive(config, samples);
    CPPUNIT_ASSERT_MESSAGE(test::text_of(frames), payloads_of(frames) == sorted(scene.sent));
}

TEST(the_same_frames_come_for_any_chunking_and_thread_count)
{
    Scene scene(1e6);
    for (int index = 0; index < 14; ++index)
        scene.add({7 + index % 4}, {scene.random.uniform(0, 0.5), scene.random.uniform(-6, 15),
                                    200e3 * (index % 3 - 1) + scene.random.uniform(-9e3, 9e3)});
    scene.add({}, {0.9, -13.5}); // one that is likely to fail
    const Samples samples = scene.noisy();
    ReceiverConfig config;
    config.rate_hz = 1e6;
    config.channels = {{-200e3}, {0}, {200e3}};
    config.show_bad = true;
    const std::vector<Frame> whole = receive(config, samples);
    CHECK(payloads_of(whole).size() >= 14);
    for (const int longest : {3, 1000, 70001}) {
        config.threads = longest % 3 + 1;
        CHECK_EQUAL(test::text_of(whole),
                    test::text_of(test::receive_in_pieces(Receiver(config), samples, longest)));
    }
}

TEST(a_frame_between_two_channels_is_reported_once)
{
    Scene scene(1e6);
    scene.add({}, {0.01, 20, 10e3});
    scene.add({9}, {0.1, 75, 0});
    ReceiverConfig config;
    config.rate_hz = 1e6;
    config.channels = {{0}, {25e3}, {200e3}, {-250e3}};
    CHECK(payloads_of(receive(config, scene.noisy())) == sorted(scene.sent));
}

TEST(frames_near_the_limit_are_mostly_heard_and_never_wrong)
{
    Scene scene(250e3);
    for (int index = 0; index < 60; ++index)
        scene.add({}, {0.01 + 0.0613 * index, -11.3, scene.random.uniform(-17e3, 17e3)}, 16);
    const std::vector<Bytes> heard = payloads_of(receive(scene.config({}), scene.noisy()));
    const std::vector<Bytes> sent = sorted(scene.sent);
    CHECK(heard.size() >= 54);
    CHECK(std::includes(sent.begin(), sent.end(), heard.begin(), heard.end()));
}

TEST(colliding_frames_are_undone)
{
    for (const double second_db : {-5, 10, 25, 40}) {
        Scene scene(250e3);
        scene.add({8}, {0.0100, 10, 3e3});
        scene.add({8}, {0.0437, second_db, -7e3});
        scene.add({7}, {0.0611, 0, 12e3});
        scene.add({10}, {0.0050, -10, 1e3});
        check_all_arrive(scene, scene.noisy());
    }
}

TEST(without_cancellation_a_much_weaker_frame_stays_hidden)
{
    Scene scene(250e3);
    const Bytes strong = scene.add({8}, {0.010, 35, 3e3});
    scene.add({8}, {0.0237, 0, -7e3});
    ReceiverConfig config = scene.config({8});
    config.cancellation = false;
    CHECK(payloads_of(receive(config, scene.noisy())) == std::vector<Bytes>{strong});
}

TEST(any_scale_and_exact_zeros)
{
    const Scene scene = three_frames(5);
    for (const float scale : {1e-30F, 1e-7F, 32768.F, 1e30F})
        for (Samples samples : {scene.noisy(), scene.clean()}) {
            for (Sample& sample : samples)
                sample *= scale;
            check_all_arrive(scene, samples);
            CHECK_NEAR(5 - dsp::to_db(4) + 2 * dsp::to_db(scale),
                       receive(scene.config({}), samples).at(1).power_dbfs, 0.5);
        }
}

TEST(frames_at_the_very_first_and_last_sample)
{
    for (const int sf : {7, 12}) {
        Scene scene(250e3);
        scene.add({sf}, {0, 5, 2e3});
        scene.add({sf}, {static_cast<double>(scene.clean().size()) / 250e3, 5, -2e3});
        check_all_arrive(scene, scene.noisy(0));
        check_all_arrive(scene, scene.clean());
    }
}

TEST(nan_infinity_and_glitches_cost_no_neighbour)
{
    const Scene scene = three_frames(5);
    Samples samples = scene.noisy();
    std::fill_n(&samples[0], 3000, Sample(NAN, NAN));
    std::fill_n(&samples[36000], 9000, Sample(INFINITY, -INFINITY));
    samples[20000] = {NAN, 1};
    samples[62000] = {3e38F, -3e38F};
    samples[83000] = {1e9F, 0};
    check_all_arrive(scene, samples);
}

TEST(dc_tones_and_clipping)
{
    const Scene scene = three_frames(-3);
    Samples spur = scene.noisy();
    for (Sample& sample : spur)
        sample += Sample(30, -20);
    check_all_arrive(scene, spur);

    Samples tone = scene.noisy();
    for (std::size_t n = 0; n < tone.size(); ++n)
        tone[n] += 0.6F * dsp::phasor(0.0471 * static_cast<double>(n));
    check_all_arrive(scene, tone);

    Samples clipped = scene.noisy();
    for (Sample& sample : clipped)
        sample = {std::copysign(1.F, sample.real()), std::copysign(1.F, sample.imag())};
    check_all_arrive(scene, clipped);
}

TEST(a_frame_that_is_cut_off_is_bad_with_or_without_a_crc)
{
    for (const bool crc : {true, false}) {
        Scene scene(250e3);
        const Format format{7, 125e3, CodingRate::cr4_5, false, crc};
        scene.add(format, {0.01, 20}, 40);
        Samples samples = scene.noisy();
        samples.resize(samples.size() * 2 / 3);
        ReceiverConfig config = scene.config(format);
        CHECK(receive(config, samples).empty());
        config.show_bad = true;
        const std::vector<Frame> frames = receive(config, samples);
        CHECK(frames.size() == 1 && frames[0].crc == Crc::bad);
    }
}

TEST(changing_noise_and_tones_raise_no_preambles)
{
    Samples samples;
    sim::Random random(1);
    for (int part = 0; part < 60; ++part) {
        Samples piece(8000 + random.below(8000));
        if (part % 3 == 0)
            dsp::kernels().sweep(piece.data(), static_cast<int>(piece.size()),
                                 {0, random.uniform(-0.2, 0.2), 0});
        random.add_noise(piece, dsp::from_db(random.uniform(-20, 20)));
        samples.insert(samples.end(), piece.begin(), piece.end());
    }
    ReceiverConfig config;
    config.rate_hz = 250e3;
    Receiver receiver(config);
    CHECK(receiver.push(samples.data(), samples.size()).empty() && receiver.finish().empty());
    CHECK(receiver.counters().preambles <= 3);
}

} // namespace
} // namespace gr::chirphop::lora
