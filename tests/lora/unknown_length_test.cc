// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>

#include "lora/coding/coding.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

using lora::CodingRate;

lora::Format headerless(CodingRate cr, bool crc = true, int sf = 7)
{
    return {sf, 125e3, cr, true, crc};
}

lora::ReceiverConfig finding(const Scene& scene, const lora::Format& format)
{
    lora::ReceiverConfig config = scene.config(format);
    config.framing.implicit = {0, CodingRate::cr4_5, format.crc, false, true, true};
    return config;
}

/// Frames of every coding rate, 0.25 s apart.
Scene mixed_frames(bool crc, double snr_db)
{
    Scene scene(250e3);
    for (const int length : {6, 17, 18, 19, 20, 33, 50, 64}) {
        const auto index = static_cast<int>(scene.sent.size());
        scene.add(headerless(static_cast<CodingRate>(index % 4), crc),
                  {0.01 + 0.25 * index, snr_db}, length);
    }
    return scene;
}

TEST(length_and_coding_rate_are_found)
{
    for (const bool crc : {true, false})
        for (const double snr_db : {-5, 30}) {
            const Scene scene = mixed_frames(crc, snr_db);
            const std::vector<Frame> frames =
                lora::receive(finding(scene, headerless({}, crc)), scene.noisy());
            CHECK_EQUAL(scene.sent.size(), frames.size());
            for (std::size_t index = 0; index < frames.size(); ++index) {
                CHECK(frames[index].payload == scene.sent[index]);
                CHECK_EQUAL(name_of(static_cast<CodingRate>(index % 4)),
                            record_of(frames[index]).text("cr"));
                CHECK_EQUAL(!crc, record_of(frames[index]).flag("length_estimated"));
            }
        }
}

TEST(the_shortest_and_the_longest_are_found_in_silence_and_with_either_ldro)
{
    for (const int length : {1, 255})
        for (const lora::Ldro ldro : {lora::Ldro::off, lora::Ldro::on}) {
            lora::Format format = headerless(CodingRate::cr4_8);
            format.ldro = ldro;
            Scene scene(250e3);
            scene.add(format, {}, length);
            CHECK(payloads_of(lora::receive(finding(scene, format), scene.clean())) == scene.sent);
        }
}

TEST(a_frame_comes_soon_after_its_end_however_the_input_is_split)
{
    Scene scene(250e3);
    scene.add(headerless({}), {}, 20);
    const Samples samples = scene.noisy(0.08); // 255 bytes would take 0.35 s more
    const lora::ReceiverConfig config = finding(scene, headerless({}));
    const std::vector<Frame> frames = lora::Receiver(config).push(samples.data(), samples.size());
    CHECK(payloads_of(frames) == scene.sent);
    CHECK_EQUAL(text_of(frames), text_of(receive_in_pieces(lora::Receiver(config), samples, 700)));
}

TEST(a_frame_that_another_follows_at_once_keeps_its_length)
{
    const lora::Format format = headerless({});
    Scene scene(250e3);
    scene.add(format, {0.01, 10}, 20);
    scene.add(format, {0.0103 + lora::airtime_s(format, 20), 10, 2000}, 30);
    CHECK(payloads_of(lora::receive(finding(scene, format), scene.noisy())) == sorted(scene.sent));
}

TEST(a_frame_that_is_cut_off_is_not_taken_for_a_shorter_one)
{
    Scene scene(250e3);
    scene.add(headerless({}), {}, 60);
    Samples samples = scene.noisy();
    samples.resize(samples.size() / 2);
    CHECK(lora::receive(finding(scene, headerless({})), samples).empty());
}

TEST(a_header_of_the_long_interleaver_is_counted)
{
    // The checksum is linear, so the XOR of valid headers is valid: its rate is 4 ^ 1 = 5.
    const lora::Format format;
    lora::Nibbles header = lora::header_of({20, CodingRate::cr4_8, true});
    const lora::Nibbles other = lora::header_of({0, CodingRate::cr4_5, false});
    std::transform(header.begin(), header.end(), other.begin(), header.begin(), std::bit_xor<>());
    Scene scene(250e3);
    std::vector<int> symbols;
    const lora::Block block = lora::first_block(format);
    block.append_symbols(block.pack(header.data(), lora::header_nibbles), symbols);
    while (symbols.size() < 40)
        symbols.push_back(static_cast<int>(scene.random.below(format.chips())));
    scene.add(lora::modulate(format, symbols, scene.rate_hz).samples(), format.bw_hz, {});
    scene.add(format, {0.1});

    lora::Receiver receiver(scene.config(format));
    const Samples samples = scene.noisy();
    receiver.push(samples.data(), samples.size());
    receiver.finish();
    CHECK_EQUAL(1, receiver.counters().unreadable);
    CHECK_EQUAL(1, receiver.counters().frames);
    CHECK_EQUAL(0, receiver.counters().bad);
}

} // namespace
} // namespace gr::chirphop::test
