// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "lr_fhss/gmsk.h"
#include "scene.h"
#include "sim/links/lr_fhss.h"
#include "test.h"

namespace gr::chirphop::lr_fhss {
namespace {

using test::payloads_of;
using test::Scene;
using test::sorted;

void add(Scene& scene, Format format, const test::Arrival& arrival, int length = 10)
{
    format.hop_sequence_id = scene.random.below(format.hop_sequences());
    scene.add(transmit(format, scene.sent.emplace_back(scene.random.bytes(length)), scene.rate_hz),
              format.bw_hz, arrival);
}

std::vector<Frame> receive(const Samples& samples, double rate_hz = 250e3)
{
    return test::receive_in_pieces(Receiver({rate_hz}), samples, 100000);
}

double lost_share(const sim::LrFhssLinkConfig& config, double snr_db, int frames)
{
    sim::Point result;
    sim::sweep(sim::lr_fhss_link(config), {{snr_db}, frames},
               [&](const sim::Point& point) { result = point; });
    CHECK_EQUAL(0, result.false_frames);
    return result.packet.value();
}

TEST(the_frame_record_is_accurate_at_any_rate_offset_and_drift)
{
    int trial = 0;
    for (const double rate_hz : {180e3, 250e3, 1.024e6})
        for (const double snr_db : {-20, 0, 20}) {
            Scene scene(rate_hz, ++trial);
            const double offset_hz = (trial - 5) * 4600;
            add(scene, data_rate(trial % 2 == 0 ? "8" : "9"),
                {0.123, snr_db, offset_hz, 0, (trial % 3 - 1) * 300.0});
            const std::vector<Frame> frames = receive(scene.noisy(), rate_hz);
            CHECK(payloads_of(frames) == scene.sent);
            CHECK_NEAR(snr_db, frames[0].snr_db, 1);
            CHECK_NEAR(offset_hz, frames[0].cfo_hz, 5);
            CHECK_NEAR(0.123, frames[0].time_s, 3e-4);
            CHECK_EQUAL(trial % 2 == 0 ? 3 : 2,
                        std::get<LrFhssDetails>(frames[0].details).format.headers);
        }
}

TEST(frames_at_the_ends_of_a_silent_recording_at_any_scale)
{
    Scene scene(250e3);
    add(scene, {}, {0, 0, 1e3});
    add(scene, {}, {2, 0, -2e3}, 65);
    for (const float scale : {1e-25F, 1.F, 1e25F}) {
        Samples samples = scene.clean();
        for (Sample& sample : samples)
            sample *= scale;
        CHECK(payloads_of(receive(samples)) == sorted(scene.sent));
    }
}

TEST(the_same_frames_come_for_any_chunking)
{
    Scene scene(250e3);
    for (int frame = 0; frame < 60; ++frame)
        add(scene, {},
            {scene.random.uniform(0, 1), scene.random.uniform(-17, 3),
             scene.random.uniform(-2e3, 2e3)});
    const Samples samples = scene.noisy();
    const std::vector<Frame> frames = receive(samples);
    CHECK(payloads_of(frames) == sorted(scene.sent));
    CHECK_EQUAL(test::text_of(frames),
                test::text_of(test::receive_in_pieces(Receiver({250e3}), samples, 77)));
}

TEST(replicas_that_do_not_decode_alone_decode_together)
{
    Scene scene(250e3);
    const Bytes payload = scene.random.bytes(10);
    Samples samples = transmit(data_rate("9"), payload, 250e3);
    // The first block keeps the bits before its sync word, and the second those after it.
    const auto silence = [&](double from, double to) {
        std::fill(&samples[std::lround((from + lead_in) * 512)],
                  &samples[std::lround((to + lead_in) * 512)], 0);
    };
    silence(76, 114);
    Scene halves(250e3);
    silence(114, 114 + 40);
    scene.add(samples, 137e3, {0.1, -19, 500});
    CHECK(payloads_of(receive(scene.noisy())) == std::vector<Bytes>{payload});
    silence(114, 228);
    halves.add(samples, 137e3, {0.1, -19, 500});
    CHECK(receive(halves.noisy()).empty());
}

TEST(each_technique_adds_to_the_papers_receiver)
{
    sim::LrFhssLinkConfig config;
    CHECK(lost_share(config, -23.5, 20) <= 0.1);
    config.receiver.antennas = 2;
    CHECK(lost_share(config, -26.5, 20) <= 0.1);
    config.channel.fading = sim::Fading::etu;
    CHECK(lost_share(config, -20, 20) <= 0.1);

    config = {};
    config.receiver.demodulation = Demodulation::slope;
    CHECK(lost_share(config, -23.5, 10) > 0.5);
    CHECK(lost_share(config, -17, 10) <= 0.1);
}

TEST(fading_within_a_hop_loses_few_frames_weak_or_strong)
{
    sim::LrFhssLinkConfig config{data_rate("9")};
    config.receiver.antennas = 2;
    config.channel.fading = sim::Fading::etu;
    config.channel.doppler_hz = 5;
    CHECK(lost_share(config, -19, 20) <= 0.05);
    CHECK(lost_share(config, 0, 20) <= 0.05);
}

TEST(cancellation_and_weights_raise_the_capacity)
{
    const auto lost = [](Caed caed, bool cancellation) {
        sim::LrFhssLinkConfig config{data_rate("9")};
        config.receiver.caed = caed;
        config.receiver.cancellation = cancellation;
        config.channel.ppm = 2;
        sim::Random random(1);
        return sim::lr_fhss_load(config, 300, -14, random).lost.value();
    };
    const double weighted = lost(Caed::soft, false);
    CHECK(lost(Caed::soft, true) < 0.01);
    const double erased = lost(Caed::erase, false);
    CHECK(weighted > 0.015 && weighted < erased - 0.02);
    CHECK(erased < lost(Caed::off, false) - 0.02);
}

TEST(noise_a_carrier_and_lora_give_no_frames)
{
    Scene scene(250e3);
    scene.add(Samples(500000, 1), 137e3, {0, 10, 12345});
    for (int sf = 7; sf <= 12; ++sf)
        scene.add({sf}, {0.2 * (sf - 7), 15, 1e3});
    ReceiverConfig config{250e3};
    config.show_bad = true;
    CHECK(test::receive_in_pieces(Receiver(config), scene.noisy(), 50000).empty());
}

} // namespace
} // namespace gr::chirphop::lr_fhss
