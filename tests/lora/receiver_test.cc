// SPDX-License-Identifier: GPL-3.0-or-later

// Every format and condition that the receiver is specified for, at SNRs where all must decode.

#include "dsp/maths.h"
#include "scene.h"
#include "test.h"

#include <fmt/core.h>

namespace gr::chirphop::lora {
namespace {

using test::Arrival;
using test::Scene;

/// Sends one frame, and returns it as received.
Frame round_trip(const Format& format, const Arrival& arrival = {}, double oversampling = 2,
                 int length = 12)
{
    static int seed = 0;
    Scene scene(oversampling * format.bw_hz, ++seed);
    scene.add(format, arrival, length);
    const std::vector<Frame> frames = receive(scene.config(format, length), scene.noisy());
    CPPUNIT_ASSERT_MESSAGE(fmt::format("SF{}, CR {}, {} bytes, {} Hz off, at {} times {} Hz:\n{}",
                                       format.sf, name_of(format.cr), length, arrival.offset_hz,
                                       oversampling, format.bw_hz, test::text_of(frames)),
                           test::payloads_of(frames) == scene.sent);
    return frames.front();
}

const Format& format_of(const Frame& frame) { return std::get<LoraDetails>(frame.details).format; }

TEST(the_96_combinations_of_xu_et_al)
{
    for (int sf = 7; sf <= 12; ++sf)
        for (int choice = 0; choice < 16; ++choice) {
            const Format format{sf, 250e3, static_cast<CodingRate>(choice / 4), (choice & 2) != 0,
                                (choice & 1) != 0};
            const Frame frame = round_trip(format, {0.0101, 0, 3e3}, 2, 16);
            CHECK(frame.crc == (format.crc ? Crc::ok : Crc::none));
            CHECK(format_of(frame).cr == format.cr);
        }
}

TEST(sf5_sf6_and_the_long_interleaver)
{
    for (const int sf : {5, 6, 7, 8}) {
        CHECK_EQUAL(0x12, format_of(round_trip({sf}, {0.01, 5, -9e3})).sync_word);
        Format format{sf, 812500, CodingRate::cr4_8, true, false};
        format.long_interleaver = true;
        round_trip(format);
    }
    Format old{6, 125e3, CodingRate::cr4_5, true};
    old.sf6_form = Sf6Form::sx127x;
    round_trip(old);
}

TEST(every_bandwidth_and_sample_rate)
{
    for (const double divisor : {16., 12., 8., 6., 4., 3., 2., 1., 0.5, 0.25})
        round_trip({8, 125e3 / divisor}, {0.01, 0, 500}, 250e3 / 125e3 * std::max(1.0, divisor));
    for (const double oversampling : {1., 1.2, 1.536, 8. / 3, 8.192, 19.2, 80.})
        round_trip({7}, {0.0123457, 0, 4e3}, oversampling);
}

TEST(lengths_from_0_to_255)
{
    for (const int length : {0, 1, 2, 3, 255})
        for (const int sf : {5, 7, 11})
            round_trip({sf}, {0.01, 5, 1e3, 20}, 2, length);
}

TEST(sync_word_preamble_ldro_and_iq_are_found)
{
    int trial = 0;
    for (const int sync_word : {0x00, 0x01, 0x10, 0x12, 0x2B, 0x34, 0xAB, 0xFF})
        for (const int preamble : {6, 8, 13, 100}) {
            Format format{8};
            format.sync_word = sync_word;
            format.preamble = preamble;
            format.ldro = ++trial % 3 == 0 ? Ldro::on : Ldro::off;
            format.invert_iq = trial % 5 == 0;
            const Frame frame =
                round_trip(format, {0.01 + trial * 1e-4, trial % 2 * 20.0, 700.0 * trial});
            CHECK_EQUAL(sync_word, format_of(frame).sync_word);
            CHECK_EQUAL(preamble, format_of(frame).preamble);
            CHECK(format_of(frame).ldro == format.ldro);
            CHECK_NEAR(700.0 * trial, frame.cfo_hz, 20);
        }
    Format against_the_rule{11};
    against_the_rule.ldro = Ldro::off;
    CHECK(!format_of(round_trip(against_the_rule, {0.01, -10})).uses_ldro());
}

TEST(carrier_errors_to_a_quarter_of_the_bandwidth_with_any_clock)
{
    for (const int sf : {7, 10, 12})
        for (const double share : {-0.25, -0.249, -0.2, 0.1, 0.245, 0.25}) {
            const Frame frame =
                round_trip({sf}, {0.0207, 14 - 2.5 * sf, share * 125e3, share > 0 ? -45.0 : 45.0});
            CHECK_NEAR(share * 125e3, frame.cfo_hz, 30);
        }
}

TEST(drift_and_phase_steps)
{
    for (const double drift : {-300, 300})
        round_trip({12}, {0.05, -20, 5e3, 10, drift});
    for (const int sf : {7, 9, 12})
        round_trip({sf}, {0.01, 14 - 2.5 * sf, -8e3, -9, 0, true});
}

TEST(the_frame_record_is_accurate)
{
    for (const int sf : {5, 7, 9, 12})
        for (const double snr_db : {12 - 2.5 * sf, 5.0, 20.0, 35.0}) {
            const Format format{sf};
            const double time_s = 20.37 * format.symbol_s();
            const Frame frame = round_trip(format, {time_s, snr_db, 6e3, 7}, 4);
            CHECK_NEAR(snr_db, frame.snr_db, 1);
            CHECK_NEAR(snr_db - dsp::to_db(4), frame.power_dbfs, 1);
            CHECK_NEAR(time_s * 500e3, static_cast<double>(frame.sample), 2);
            CHECK_NEAR(airtime_s(format, 12), frame.duration_s, 3e-5);
        }
}

TEST(only_the_chosen_sync_word_is_reported)
{
    Scene scene(250e3);
    Format format;
    scene.add(format, {0.01});
    format.sync_word = 0x34;
    const Bytes wanted = scene.add(format, {0.1});
    ReceiverConfig config = scene.config(format);
    config.sync_word = 0x34;
    CHECK(test::payloads_of(receive(config, scene.noisy())) == std::vector<Bytes>{wanted});
}

TEST(impossible_settings_are_refused)
{
    ReceiverConfig config;
    CHECK_REFUSED("sample rate", Receiver{config});
    config.rate_hz = 1e6;
    config.channels[0].freq_hz = 450e3;
    CHECK_REFUSED("outside the input", Receiver{config});
    config.channels.assign(129, {});
    CHECK_REFUSED("1 to 128", Receiver{config});
}

} // namespace
} // namespace gr::chirphop::lora
