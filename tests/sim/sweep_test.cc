// SPDX-License-Identifier: GPL-3.0-or-later

#include "sim/links/lora.h"
#include "sim/theory.h"
#include "test.h"

namespace gr::chirphop::sim {
namespace {

Point point_of(const Link& link, double snr_db, int frames, int threads = 0)
{
    Point result;
    sweep(link, {{snr_db}, frames, 1, threads}, [&](const Point& point) { result = point; });
    return result;
}

TEST(theory_gives_the_closed_forms_for_two_signals)
{
    CHECK_NEAR(std::exp(-3) / 2, noncoherent_symbol_errors(2, 6), 1e-5);
    CHECK_NEAR(std::erfc(std::sqrt(3)) / 2, coherent_symbol_errors(2, 6), 1e-5);
}

TEST(intervals_are_wilsons_and_widen_for_bursts)
{
    Rate packets;
    Rate spread;
    Rate bursty;
    for (int frame = 0; frame < 100; ++frame) {
        packets.add(frame < 10 ? 1 : 0, 1);
        spread.add(frame % 2 == 0 ? 13 : 7, 100);
        bursty.add(frame < 20 ? 50 : 0, 100);
    }
    CHECK_NEAR(0.0552, packets.interval().first, 1e-3);
    CHECK_NEAR(0.1744, packets.interval().second, 1e-3);
    CHECK(spread.interval().second < 0.11 && bursty.interval().second > 0.13);
}

TEST(with_perfect_synchronisation_symbol_errors_are_the_theorys)
{
    for (const auto& [way, curve] :
         {std::pair(lora::Demodulation::coherent, "ser_coherent"),
          std::pair(lora::Demodulation::noncoherent, "ser_noncoherent")}) {
        LoraLinkConfig config;
        config.perfect_sync = true;
        config.receiver.demodulator.demodulation = way;
        const Link link = lora_link(config);
        CHECK_NEAR(1, point_of(link, -11, 300).symbol.value() / link.theory(-11).at(curve), 0.15);
    }
}

/// Xu et al.'s receiver, for a transmitter whose phase steps at each fold.
LoraLinkConfig with_cpa(int zero_padding)
{
    LoraLinkConfig config;
    config.channel.kinked = true;
    config.receiver.demodulator = {lora::Demodulation::cpa, zero_padding};
    return config;
}

TEST(zero_padding_loses_no_frames_behind_the_tracker)
{
    for (const int ratio : {2, 4})
        CHECK(point_of(lora_link(with_cpa(ratio)), -10, 100).packet.value() < 0.2);
}

TEST(window_alignment_gains_from_zero_padding)
{
    const auto lost = [](int ratio) {
        LoraLinkConfig config = with_cpa(ratio);
        config.window_alignment = true;
        config.receiver.decoding = lora::Decoding::hard;
        return point_of(lora_link(config), -4, 100).packet.value();
    };
    CHECK(lost(1) > 0.15);
    CHECK(lost(4) < 0.05);
}

TEST(window_alignment_refuses_what_it_cannot_do)
{
    LoraLinkConfig config;
    config.window_alignment = config.perfect_sync = true;
    CHECK_REFUSED("leave out --sync", lora_link(config));
    config.perfect_sync = false;
    config.receiver.demodulator.demodulation = lora::Demodulation::coherent;
    CHECK_REFUSED("finds no phase", lora_link(config));
    config.receiver.antennas = 2;
    CHECK_REFUSED("one antenna", lora_link(config));
}

TEST(missed_frames_can_be_left_out_of_the_symbol_errors)
{
    LoraLinkConfig config;
    config.format.implicit_header = true;
    config.receiver.synchronisation = lora::Synchronisation::as_co;
    config.receiver.equal_symbols = {4, 4};
    const Point all = point_of(lora_link(config), -10, 60);
    config.locked_only = true;
    const Point locked = point_of(lora_link(config), -10, 60);
    CHECK(all.missed.is_empty());
    CHECK(locked.missed.value() > 0.2 && locked.missed.value() < 0.9);
    CHECK_EQUAL(all.packet.value(), locked.packet.value());
    CHECK(locked.symbol.value() < 0.1);
    // Nearly all the symbols of a missed frame are wrong.
    CHECK_NEAR(all.symbol.value(),
               locked.missed.value() + (1 - locked.missed.value()) * locked.symbol.value(), 0.03);

    CHECK_EQUAL(0, point_of(lora_link(config), 10, 10).missed.value());
    const Point none = point_of(lora_link(config), -40, 3);
    CHECK_EQUAL(1, none.missed.value());
    CHECK_EQUAL(0.5, none.symbol_bit.value());
}

TEST(results_do_not_depend_on_the_threads)
{
    const Link link = lora_link({});
    CHECK_EQUAL(point_of(link, -12.5, 70, 1).bit.value(), point_of(link, -12.5, 70, 3).bit.value());
}

TEST(fading_keeps_the_mean_power_and_has_its_depth)
{
    for (const auto& [fading, deep_share] :
         {std::pair(Fading::rayleigh, 0.095), std::pair(Fading::rician, 0.016)}) {
        ChannelModel model;
        model.fading = fading;
        model.doppler_hz = 50;
        Random random(1);
        const Samples out =
            propagate(Samples(200000, 1), 5e3, 0, 2, model, Errors(model, random), random);
        double power = 0;
        double deep = 0;
        for (const Sample sample : out) {
            power += std::norm(sample) / 200000;
            deep += std::norm(sample) < 0.2 ? 1.0 / 200000 : 0;
        }
        CHECK_NEAR(2, power, 0.15);
        CHECK_NEAR(deep_share, deep, 0.3 * deep_share);
    }
}

TEST(frames_survive_fast_fading)
{
    LoraLinkConfig config;
    config.channel.fading = Fading::rayleigh;
    config.channel.doppler_hz = 20;
    const Point point = point_of(lora_link(config), 20, 100);
    CHECK(point.packet.value() <= 0.08);
    CHECK_EQUAL(0, point.false_frames);
}

} // namespace
} // namespace gr::chirphop::sim
