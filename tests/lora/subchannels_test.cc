// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/subchannels.h"

#include <gnuradio/chirphop/sfusion/receiver.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "lora/stages.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

const std::vector offsets_hz{-88e3, -62e3, -31e3, -5e3, 18e3, 45e3, 72e3};

Scene scattered_frames(double snr_db)
{
    Scene scene(500e3);
    for (const double offset_hz : offsets_hz)
        scene.add({}, {0.01 + 0.07 * static_cast<double>(scene.sent.size()), snr_db, offset_hz});
    return scene;
}

lora::ReceiverConfig searching(const Scene& scene, double max_offset_hz)
{
    lora::ReceiverConfig config = scene.config({});
    config.air.max_offset_hz = max_offset_hz;
    config.show_bad = true;
    return config;
}

void check_scattered(const Scene& scene, const std::vector<Frame>& frames)
{
    CHECK_EQUAL(offsets_hz.size(), frames.size());
    for (std::size_t index = 0; index < frames.size(); ++index) {
        CHECK(frames[index].payload == scene.sent[index]);
        CHECK_EQUAL(scene.config({}).center_hz, frames[index].freq_hz);
        CHECK_NEAR(offsets_hz[index], frames[index].cfo_hz, 200);
    }
}

TEST(each_frame_in_a_wide_range_comes_once_with_its_whole_offset)
{
    for (const double snr_db : {-5, 10, 40}) {
        const Scene scene = scattered_frames(snr_db);
        check_scattered(scene, lora::receive(searching(scene, 90e3), scene.noisy()));
    }
}

TEST(copies_are_neither_counted_nor_chosen_by_how_the_input_is_split)
{
    const Scene scene = scattered_frames(15);
    const Samples samples = scene.noisy();
    lora::ReceiverConfig config = searching(scene, 90e3);
    CHECK_EQUAL(text_of(lora::receive(config, samples)),
                text_of(receive_in_pieces(lora::Receiver(config), samples, 700)));

    config.show_bad = false;
    lora::Receiver receiver(config);
    receiver.push(samples.data(), samples.size());
    receiver.finish();
    CHECK_EQUAL(offsets_hz.size(), receiver.counters().frames);
    CHECK_EQUAL(0, receiver.counters().bad);
}

TEST(a_narrow_range_leaves_out_what_lies_beyond)
{
    const Scene scene = scattered_frames(0);
    CHECK(payloads_of(lora::receive(searching(scene, 8e3), scene.noisy())) ==
          std::vector<Bytes>{scene.sent[3]});
}

TEST(a_frame_belongs_to_the_nearest_channel)
{
    Scene scene(1e6);
    scene.add({}, {0.01, 5, 130e3});
    lora::ReceiverConfig config = searching(scene, 150e3);
    config.channels.push_back(config.channels.front());
    config.channels.back().freq_hz += 200e3;
    const std::vector<Frame> frames = lora::receive(config, scene.noisy());
    CHECK_EQUAL(1, frames.size());
    CHECK_NEAR(-70e3, frames.front().cfo_hz, 200);
}

TEST(sfusion_is_searched_over_a_wide_range_and_drift)
{
    Scene scene(500e3);
    const sfusion::Format format{9, 2};
    const Bytes payload = scene.random.bytes(4);
    scene.add(sfusion::modulate(format, payload, scene.rate_hz).samples(), format.bw_hz,
              {0.1, -15, -52e3, 0, 300});
    sfusion::ReceiverConfig config{scene.rate_hz, 0, {{0, format.bw_hz, {format.sf}}}};
    config.air.max_offset_hz = 60e3;
    config.air.max_drift_hz_s = 350;
    config.show_bad = true;
    const std::vector<Frame> frames =
        receive_in_pieces(sfusion::Receiver(config), scene.noisy(), 9999);
    CHECK_EQUAL(1, frames.size());
    CHECK(payloads_of(frames) == std::vector<Bytes>{payload});
    CHECK_NEAR(-52e3, frames.front().cfo_hz, 500);
}

TEST(too_wide_a_search_is_refused)
{
    lora::ReceiverConfig narrow{2e6, 0, {{0, 1e3}}};
    narrow.air.max_offset_hz = 500e3;
    CHECK_REFUSED("smaller largest offset", narrow.check());
    sfusion::ReceiverConfig sfusion{2e6};
    sfusion.air.max_offset_hz = 500e3;
    CHECK_REFUSED("largest offset", sfusion.check());
}

TEST(the_stages_give_each_frame_in_a_wide_range_once)
{
    const Scene scene = scattered_frames(10);
    const Samples samples = scene.noisy();
    lora::BurstDetector detector(searching(scene, 90e3));
    std::vector<lora::Burst> bursts = detector.push(samples.data(), samples.size());
    for (lora::Burst& burst : detector.finish())
        bursts.push_back(std::move(burst));
    std::vector<Frame> frames;
    for (const lora::Burst& burst : bursts)
        if (const auto soft = lora::demodulate_burst(burst, {}, {}))
            frames.push_back(lora::decode_soft_frame(*soft, {}, lora::Decoding::list).value());
    check_scattered(scene, frames);
}

} // namespace

} // namespace gr::chirphop::test
