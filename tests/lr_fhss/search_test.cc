// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "dsp/maths.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

using lr_fhss::CodingRate;
using lr_fhss::Grid;

constexpr double center_hz = 868e6;
const Bytes payload{1, 2, 3, 4, 5, 6};

Listening listening_at(double rate_hz, int antennas = 1)
{
    return {rate_hz, center_hz, antennas, {lr_fhss::search_config({})}, true, 1};
}

std::vector<Frame> search(const Scene& scene, int longest_piece = 9999)
{
    return receive_in_pieces(MultiReceiver(listening_at(scene.rate_hz)), scene.noisy(),
                             longest_piece);
}

void add(Scene& scene, const lr_fhss::Format& format, const Arrival& arrival,
         const Bytes& bytes = payload)
{
    scene.add(lr_fhss::transmit(format, bytes, scene.rate_hz), format.bw_hz, arrival);
}

TEST(frames_of_any_format_are_found_with_their_centres)
{
    const std::vector<std::pair<lr_fhss::Format, double>> sent{
        {{CodingRate::cr5_6, 1, Grid::narrow, 39062.5, true, 5}, -378e3},
        {{CodingRate::cr2_3, 2, Grid::narrow, 136718.75, true, 77}, 211.3e3},
        {{CodingRate::cr1_2, 4, Grid::wide, 722656.25, true, 300}, -20.5e3},
        {{CodingRate::cr1_3, 3, Grid::narrow, 85937.5, false, 9}, 55e3}};
    Scene scene(800e3);
    for (const auto& [format, offset_hz] : sent)
        add(scene, format, {0.02, 12 + dsp::to_db(lr_fhss::bit_rate / format.bw_hz), offset_hz});
    const std::vector<Frame> frames = search(scene);
    CHECK_EQUAL(sent.size(), frames.size());
    for (const auto& [format, offset_hz] : sent) {
        const auto frame =
            std::find_if(frames.begin(), frames.end(),
                         [bw_hz = format.bw_hz](const Frame& each) { return each.bw_hz == bw_hz; });
        CHECK(frame != frames.end() && frame->crc == Crc::ok && frame->payload == payload);
        CHECK_NEAR(center_hz + offset_hz, frame->freq_hz, 10);
        CHECK_EQUAL(0, frame->cfo_hz);
        CHECK_NEAR(0.02, frame->time_s, 1e-3);
        CHECK_EQUAL(format.headers, std::get<LrFhssDetails>(frame->details).format.headers);
    }
}

TEST(a_long_weak_frame_is_found_however_the_samples_are_split)
{
    const Bytes bytes(40, 7);
    Scene scene(200e3);
    add(scene, {}, {0.1, -22, 17e3}, bytes);
    const std::vector<Frame> frames = search(scene);
    CHECK(payloads_of(frames) == std::vector<Bytes>{bytes});
    CHECK_EQUAL(text_of(frames), text_of(search(scene, 333)));
}

TEST(a_mirror_image_and_a_spur_give_no_second_frame)
{
    Scene scene(400e3);
    const lr_fhss::Format format = lr_fhss::data_rate("9");
    add(scene, format, {0.02, 30, 110e3});
    add(scene, format, {0.02, -5, -30e3});
    Samples image = lr_fhss::transmit(format, payload, scene.rate_hz);
    for (Sample& sample : image)
        sample = std::conj(sample);
    scene.add(image, format.bw_hz, {0.02, 5, -110e3});
    const std::vector<Frame> frames = search(scene);
    CHECK_EQUAL(1, frames.size());
    CHECK_NEAR(center_hz + 110e3, frames.front().freq_hz, 10);
}

TEST(a_short_last_fragment_is_not_taken_for_a_burst)
{
    const lr_fhss::Format format{CodingRate::cr5_6, 1};
    const Bytes bytes{1, 2, 3, 4, 5};
    Scene scene(200e3);
    add(scene, format, {0.02, 45}, bytes);
    CHECK(payloads_of(search(scene)) == std::vector<Bytes>{bytes});
}

TEST(a_frame_is_found_under_strong_chirps)
{
    Scene scene(250e3);
    add(scene, {}, {0.2, -15});
    scene.add(lora::Format{12}, {0.01, 25}, 20);
    CHECK(payloads_of(search(scene)) == std::vector<Bytes>{payload});
}

TEST(a_frame_is_cancelled_on_both_sides_of_a_sections_edge)
{
    constexpr double edge_hz = 24 * lr_fhss::bit_rate;
    const lr_fhss::Format format{CodingRate::cr2_3, 2, Grid::narrow, 39062.5, false};
    const double hop_hz = lr_fhss::encode(format, payload).back().offset_hz;
    const Bytes other{9, 8, 7, 6, 5, 4};
    Scene scene(100e3);
    add(scene, format, {0.02, 10, edge_hz - hop_hz + 40});
    add(scene, format, {0.05, -8, edge_hz - hop_hz - 40}, other);
    CHECK(payloads_of(search(scene)) == sorted({payload, other}));
}

TEST(two_antennas_null_an_interferer_in_a_search)
{
    Scene scene(200e3);
    add(scene, lr_fhss::data_rate("9"), {0.02, -15, -21e3});
    std::vector<Samples> antennas(2, scene.clean());
    Samples hiss(antennas[0].size());
    scene.random.add_noise(hiss, 300);
    for (std::size_t n = 0; n < hiss.size(); ++n) {
        antennas[0][n] += hiss[n];
        antennas[1][n] -= hiss[n];
    }
    for (Samples& samples : antennas)
        scene.random.add_noise(samples, 1);
    MultiReceiver receiver(listening_at(scene.rate_hz, 2));
    CHECK(receiver.push({antennas[0].data(), antennas[1].data()}, hiss.size()).empty());
    CHECK(payloads_of(receiver.finish()) == std::vector<Bytes>{payload});
}

TEST(an_input_that_cannot_be_searched_is_refused)
{
    CHECK_REFUSED("narrowest channel", MultiReceiver(listening_at(30e3)));
    CHECK_REFUSED("memory", MultiReceiver(listening_at(40e6, 2)));
}

} // namespace
} // namespace gr::chirphop::test
