// SPDX-License-Identifier: GPL-3.0-or-later

#include "scene.h"
#include "sim/links/lora.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

constexpr std::array papers{Design::xu, Design::ameloot, Design::elshabrawy};

sim::Point point_of(const sim::LoraLinkConfig& config, double snr_db, int frames)
{
    sim::Point result;
    sim::sweep(sim::lora_link(config), {{snr_db}, frames},
               [&](const sim::Point& point) { result = point; });
    return result;
}

sim::LoraLinkConfig link_of(Design design)
{
    sim::LoraLinkConfig config;
    config.receiver.design = design;
    config.receiver.demodulator.zero_padding = design == Design::xu ? 4 : 1;
    return config;
}

TEST(each_papers_receiver_finds_strong_frames_in_a_stream_however_it_is_cut)
{
    for (const Design design : papers)
        for (const int sf : {5, 7, 9}) {
            test::Scene scene(500e3, sf);
            Format format{sf};
            format.invert_iq = sf == 9;
            double time_s = 0;
            for (int index = 0; index < 8; ++index) {
                format.cr = static_cast<CodingRate>(index % 4);
                format.preamble = 8 + 4 * (index % 3);
                format.sync_word = index % 2 == 0 ? 0x12 : 0x34;
                time_s += scene.random.uniform(12, 30) * format.symbol_s();
                scene.add(format, {time_s, 15, scene.random.uniform(-5e3, 5e3)}, 3 * index);
                time_s += airtime_s(format, 3 * index);
            }
            ReceiverConfig config = scene.config(format);
            config.design = design;
            config.demodulator.zero_padding = 4;
            const Samples samples = scene.noisy();
            const std::vector<Frame> frames = receive(config, samples);
            CHECK(test::payloads_of(frames) == test::sorted(scene.sent));
            CHECK_EQUAL(test::text_of(frames),
                        test::text_of(test::receive_in_pieces(Receiver(config), samples, 3000)));
            CHECK_EQUAL(sf == 5 ? 0x30 : 0x34,
                        frames.back().details_if<LoraDetails>()->format.sync_word);
            CHECK_NEAR(time_s, frames.back().time_s + frames.back().duration_s, 1e-4);
            CHECK_NEAR(airtime_s(format, 21), frames.back().duration_s, 1e-4);
        }
}

TEST(the_papers_receivers_need_more_signal_than_ours)
{
    CHECK(point_of(link_of(Design::own), -11, 40).packet.value() < 0.1);
    for (const Design design : papers) {
        sim::LoraLinkConfig config = link_of(design);
        if (design == Design::elshabrawy)
            config.spc = spc::Form::sum;
        CHECK(point_of(config, -11, 40).packet.value() > 0.5);
        CHECK(point_of(config, -5, 40).packet.value() < 0.1);
    }
}

TEST(only_xus_receiver_survives_a_step_of_the_phase_at_each_fold)
{
    for (const Design design : {Design::xu, Design::ameloot}) {
        sim::LoraLinkConfig config = link_of(design);
        config.channel.kinked = true;
        const double lost = point_of(config, 0, 40).packet.value();
        CHECK(design == Design::xu ? lost == 0 : lost > 0.5);
    }
}

TEST(only_xus_receiver_recovers_the_clock)
{
    for (const Design design : {Design::xu, Design::ameloot}) {
        sim::LoraLinkConfig config = link_of(design);
        config.format.sf = 10;
        config.length = 200;
        const double lost = point_of(config, 0, 6).packet.value();
        CHECK(design == Design::xu ? lost == 0 : lost > 0.5);
    }
}

TEST(ameloots_strategies_come_in_the_papers_order)
{
    sim::LoraLinkConfig config = link_of(Design::ameloot);
    config.length = 60;
    config.format.implicit_header = config.locked_only = true;
    config.channel.ppm = 0;
    config.channel.cfo_hz = 5e3;
    double before = 1;
    for (const Synchronisation strategy : {Synchronisation::ds, Synchronisation::as_eo,
                                           Synchronisation::as_co, Synchronisation::msd}) {
        config.receiver.synchronisation = strategy;
        const double errors = point_of(config, -7, 300).symbol.value();
        CHECK(errors < std::exchange(before, errors));
    }
}

TEST(elshabrawys_list_decoder_mends_single_errors_also_without_a_hamming_code)
{
    for (const CodingRate cr : {CodingRate::cr4_5, CodingRate::cr4_4}) {
        sim::LoraLinkConfig config = link_of(Design::elshabrawy);
        config.format.cr = cr;
        config.format.implicit_header = config.perfect_sync = true;
        config.spc = spc::Form::sum;
        const sim::Point point = point_of(config, -8.5, 300);
        CHECK(point.symbol.value() > 0.003);
        CHECK(point.bit.value() < point.symbol.value() / 20);
    }
}

TEST(the_papers_receivers_refuse_what_they_cannot_do)
{
    sim::LoraLinkConfig config = link_of(Design::xu);
    config.receiver.antennas = 2;
    CHECK_REFUSED("one antenna", sim::lora_link(config));
    config = link_of(Design::own);
    config.format.cr = CodingRate::cr4_4;
    CHECK_REFUSED("choose an implicit one", sim::lora_link(config));
    config.format.implicit_header = true;
    CHECK_REFUSED("only for the receiver elshabrawy", sim::lora_link(config));
}

} // namespace
} // namespace gr::chirphop::lora
