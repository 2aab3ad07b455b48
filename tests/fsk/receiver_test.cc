// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/receiver.h>
#include <gnuradio/chirphop/fsk/transmitter.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "scene.h"
#include "sim/sweep.h"
#include "test.h"

namespace gr::chirphop::fsk {
namespace {

using test::Scene;

constexpr double rate_hz = 500e3;

void add(Scene& scene, const Format& format, const test::Arrival& arrival, int length)
{
    scene.sent.push_back(scene.random.bytes(length));
    const double own_rate_hz = rate_hz / (1 + 1e-6 * arrival.clock_ppm);
    scene.add(modulate(format, scene.sent.back(), own_rate_hz).samples(), format.bw_hz(), arrival);
}

std::vector<Frame> receive(const Samples& samples, ReceiverConfig config = {}, int piece = 9999)
{
    config.rate_hz = rate_hz;
    config.show_bad = true;
    return test::receive_in_pieces(make_receiver(config), samples, piece);
}

void check_all_received(const Scene& scene, const ReceiverConfig& config = {})
{
    const std::vector<Frame> frames = receive(scene.noisy(), config);
    CHECK_EQUAL(scene.sent.size(), frames.size());
    CHECK(test::payloads_of(frames) == test::sorted(scene.sent));
}

TEST(the_longest_frames_of_any_shape_bear_a_bad_crystal_and_end_on_time)
{
    for (const double bt : {0.0, 0.5, 1.0})
        for (const double ppm : {-45, 45}) {
            const Format format{50000, 25e3, bt, 8};
            Scene scene(rate_hz);
            add(scene, format, {0.02, 11, 868.8 * ppm, ppm}, max_payload_bytes);
            const std::vector<Frame> frames = receive(scene.noisy());
            CHECK(test::payloads_of(frames) == scene.sent);
            CHECK_NEAR(0.02 + airtime_s(format, max_payload_bytes) / (1 + 1e-6 * ppm),
                       frames[0].time_s + frames[0].duration_s, 1.5e-6);
            CHECK_NEAR(868.8 * ppm, frames[0].cfo_hz, 150);
            CHECK_NEAR(11, frames[0].snr_db, 0.7);
        }
}

TEST(a_wrong_bit_rate_or_deviation_is_followed)
{
    Scene scene(rate_hz);
    add(scene, {}, {0.02, 12, 0, 1000}, max_payload_bytes);
    add(scene, {50000, 23.75e3}, {0.07, 14}, max_payload_bytes);
    add(scene, {50000, 26.25e3}, {0.12, 14}, max_payload_bytes);
    check_all_received(scene);
}

TEST(interference_removal_leaves_short_and_strong_frames_alone)
{
    Scene scene(rate_hz);
    double time_s = 0.02;
    for (const double bt : {0.0, 0.5, 1.0})
        for (const double snr_db : {12, 20, 40, 70})
            for (const int length : {0, 1, 12, 100}) {
                add(scene, {50000, 25e3, bt}, {time_s, snr_db, 20e3}, length);
                time_s += 0.0301;
            }
    check_all_received(scene);
}

TEST(frames_back_to_back_are_the_same_for_any_buffer_size)
{
    Scene scene(rate_hz);
    for (int index = 0; index < 20; ++index)
        add(scene, {}, {0.01 + index * airtime_s({}, 20), 12, 1e3 * index}, 20);
    check_all_received(scene);
    const Samples samples = scene.noisy();
    CHECK_EQUAL(test::text_of(receive(samples, {}, 1 << 20)),
                test::text_of(receive(samples, {}, 77)));
}

TEST(other_indices_and_frames_without_a_crc_are_received)
{
    for (const double deviation_hz : {9.6e3, 19.2e3, 28.8e3}) {
        ReceiverConfig config;
        config.format = {38400, deviation_hz, 0.5, 2, false};
        Scene scene(rate_hz);
        add(scene, config.format, {0.02, 13, 5e3}, 50);
        const std::vector<Frame> frames = receive(scene.noisy(), config);
        CHECK_EQUAL(1, frames.size());
        CHECK(frames[0].crc == Crc::none && frames[0].payload == scene.sent[0]);
    }
}

ReceiverConfig config_for(const Format& format)
{
    ReceiverConfig config;
    config.format = format;
    return config;
}

TEST(wide_deviations_of_any_shape_are_received_though_not_known_well)
{
    for (const double deviation_hz : {10e3, 24e3, 80e3}) {
        const Format nominal{20000, deviation_hz};
        const double snr_db = 18 - 10 * std::log10(nominal.bw_hz() / nominal.bit_rate);
        Scene scene(rate_hz);
        double time_s = 0.02;
        for (const double bt : {0.0, 0.3, 0.5, 1.0})
            for (const double error : {-0.15, 0.15}) {
                const Format sent{20000, deviation_hz * (1 + error), bt, 2};
                add(scene, sent, {time_s, snr_db, error * deviation_hz, error > 0 ? 1e3 : -1e3},
                    60);
                time_s += 0.0301;
            }
        check_all_received(scene, config_for(nominal));
        CHECK_EQUAL(test::text_of(receive(scene.noisy(), config_for(nominal), 1 << 20)),
                    test::text_of(receive(scene.noisy(), config_for(nominal), 77)));
    }
}

TEST(the_shortest_frames_and_the_longest_run_of_zeros_are_received)
{
    for (const double deviation_hz : {10e3, 40e3})
        for (const int length : {1, max_fixed_length}) {
            const Format format{20000,  deviation_hz,   0.5, 2,  false,         {0x2D},
                                length, CrcType::ccitt, {},  {}, Whitening::off};
            Scene scene(rate_hz);
            for (int index = 0; index < (length == 1 ? 20 : 1); ++index) {
                Bytes& payload = scene.sent.emplace_back(length);
                payload.back() = 0x5A;
                scene.add(modulate(format, payload, rate_hz).samples(), format.bw_hz(),
                          {0.0101 * (index + 1), 30, 1e3, 10});
            }
            check_all_received(scene, config_for(format));
        }
}

TEST(a_sync_word_that_differs_in_one_bit_is_another_networks)
{
    Format own;
    own.sync_word = {1, 2, 3, 4, 5, 6, 7, 8};
    Format other = own;
    other.sync_word.back() = 9;
    Scene scene(rate_hz);
    scene.add(modulate(other, {1}, rate_hz).samples(), other.bw_hz(), {0.01, 20});
    add(scene, own, {0.03, 20}, 10);
    check_all_received(scene, config_for(own));
}

TEST(noise_is_not_read_into_frames_without_a_crc)
{
    for (const double deviation_hz : {25e3, 100e3}) {
        const Format format{50000, deviation_hz, 1, 5, false, {0x2D}};
        Scene scene(rate_hz);
        Samples cut = modulate(format, Bytes(200), rate_hz).samples();
        cut.resize(cut.size() - 80); // one byte
        scene.add(cut, format.bw_hz(), {0.02, 15});
        const std::vector<Frame> frames = receive(scene.noisy(2), config_for(format));
        CHECK_EQUAL(1, frames.size());
        CHECK(frames[0].crc == Crc::bad && frames[0].refusal == Refusal::unreliable);
    }
}

TEST(the_bit_clock_is_measured_on_long_frames_only)
{
    for (const double deviation_hz : {25e3, 100e3})
        for (const double ppm : {-200, 80}) {
            const Format format{50000, deviation_hz, 0.5};
            Scene scene(rate_hz);
            add(scene, format, {0.02, 20, 0, ppm}, max_payload_bytes);
            add(scene, format, {0.08, 20, 0, ppm}, 10);
            const std::vector<Frame> frames = receive(scene.noisy(), config_for(format));
            CHECK_EQUAL(2, frames.size());
            CHECK_NEAR(ppm, frames[0].clock_ppm.value_or(0), 30);
            CHECK(!frames[1].clock_ppm);
        }
}

TEST(a_frame_that_is_cut_short_is_bad_and_hides_no_later_one)
{
    Scene scene(rate_hz);
    Samples cut = modulate({}, Bytes(200), rate_hz).samples();
    cut.resize(2000);
    scene.add(cut, 125e3, {0.02, 15});
    add(scene, {}, {0.03, 15}, 10);
    const std::vector<Frame> frames = receive(scene.noisy());
    CHECK_EQUAL(2, frames.size());
    CHECK(frames[0].crc == Crc::bad && test::payloads_of(frames) == scene.sent);
}

TEST(overlapping_channels_give_a_frame_once)
{
    Scene scene(rate_hz);
    add(scene, {}, {0.02, 15, 10e3}, 10);
    check_all_received(scene, {0, 0, {{0}, {30e3}}});
}

TEST(four_antennas_hear_what_one_cannot)
{
    Scene scene(rate_hz);
    add(scene, {}, {0.02, 3, 9e3}, 50);
    std::vector<Samples> antennas;
    for (int index = 0; index < 4; ++index) {
        Samples& samples = antennas.emplace_back(scene.clean());
        for (Sample& sample : samples)
            sample *= std::polar(1.0F, static_cast<float>(index));
        scene.random.add_noise(samples, 1);
    }
    CHECK(test::payloads_of(receive(antennas[0])).empty());
    MultiReceiver receiver = make_receiver({rate_hz, 0, {{0}}, {}, 4});
    const std::vector<Frame> frames = sim::receive_all(receiver, antennas);
    CHECK(test::payloads_of(frames) == scene.sent);
    CHECK_NEAR(9, frames[0].snr_db, 1);
    CHECK_NEAR(114.6, frames[0].antennas.at(2).phase_deg, 15);
}

TEST(noise_lora_and_lr_fhss_give_no_frame_not_even_a_bad_one)
{
    Scene scene(rate_hz);
    lora::Format format;
    for (format.sf = 5; format.sf <= 10; ++format.sf)
        scene.add(format, {0.3 * (format.sf - 5), 20});
    scene.add(lr_fhss::transmit(lr_fhss::data_rate("9"), {1, 2, 3}, rate_hz), 137e3, {2, 20});
    CHECK(receive(scene.noisy(1)).empty());
}

} // namespace
} // namespace gr::chirphop::fsk
