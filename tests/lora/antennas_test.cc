// SPDX-License-Identifier: GPL-3.0-or-later

// Several antennas on one clock.

#include "dsp/maths.h"
#include "scene.h"
#include "sim/sweep.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

using test::Scene;

constexpr double rate_hz = 250e3;
const Format sf7{7};

Scene link(double snr_db, int count, const Format& format = sf7)
{
    Scene scene(rate_hz);
    for (int index = 0; index < count; ++index)
        scene.add(format, {0.01 + 0.07 * index + scene.random.uniform(0, 0.002), snr_db,
                           scene.random.uniform(-10e3, 10e3)});
    return scene;
}

void add_scaled(Samples& sum, const Samples& part, Sample gain)
{
    sum.resize(std::max(sum.size(), part.size()));
    for (std::size_t index = 0; index < part.size(); ++index)
        sum[index] += gain * part[index];
}

/// The scene on antennas of these gains, each in its own noise of unit power.
std::vector<Samples> heard(Scene& scene, const Samples& gains)
{
    std::vector<Samples> antennas;
    for (const Sample gain : gains) {
        Samples& own = antennas.emplace_back(scene.clean().size() + 2000);
        scene.random.add_noise(own, 1);
        add_scaled(own, scene.clean(), gain);
    }
    return antennas;
}

std::vector<Frame> frames_of(const Scene& scene, const std::vector<Samples>& antennas,
                             const Format& format = sf7)
{
    ReceiverConfig config = scene.config(format);
    config.antennas = static_cast<int>(antennas.size());
    Receiver receiver(config);
    return sim::receive_all(receiver, antennas);
}

/// The number of good frames, which must all be right.
int received(const Scene& scene, const std::vector<Samples>& antennas)
{
    const std::vector<Bytes> got = test::payloads_of(frames_of(scene, antennas));
    const std::vector<Bytes> sent = test::sorted(scene.sent);
    CHECK(std::includes(sent.begin(), sent.end(), got.begin(), got.end()));
    return static_cast<int>(got.size());
}

TEST(frames_that_no_antenna_hears_alone_are_found)
{
    for (const auto& [count, snr_db] :
         {std::pair(2, -14.0), std::pair(4, -16.5), std::pair(8, -19.0)}) {
        Scene scene = link(snr_db, 12);
        Samples gains;
        for (int antenna = 0; antenna < count; ++antenna)
            gains.push_back(dsp::phasor(scene.random.uniform()));
        const std::vector<Samples> antennas = heard(scene, gains);
        CHECK(received(scene, {antennas.front()}) <= 5);
        CHECK(received(scene, antennas) >= 11);
    }
}

TEST(the_record_has_each_antennas_snr_and_phase)
{
    for (const bool invert_iq : {false, true}) {
        Format format = sf7;
        format.invert_iq = invert_iq;
        Scene scene = link(6, 1, format);
        const std::vector<Frame> frames = frames_of(
            scene, heard(scene, {1, 0.5F * dsp::phasor(0.25), dsp::phasor(-0.1)}), format);
        CHECK_EQUAL(1, frames.size());
        const std::vector<AntennaReport>& antennas = frames.front().antennas;
        CHECK_EQUAL(3, antennas.size());
        for (const auto& [index, snr_db, phase_deg] :
             {std::tuple(0, 6, 0), std::tuple(1, 0, 90), std::tuple(2, 6, -36)}) {
            CHECK_NEAR(snr_db, antennas[index].snr_db, 1);
            CHECK_NEAR(phase_deg, antennas[index].phase_deg, 3);
        }
        CHECK_NEAR(6, antennas[0].power_dbfs - antennas[1].power_dbfs, 0.5);
        CHECK_NEAR(6 + dsp::to_db(2.25), frames.front().snr_db, 1);
    }
}

TEST(wide_band_noise_from_one_direction_is_nulled)
{
    // It is steady, or comes in bursts of 3 ms.
    for (const bool is_steady : {true, false}) {
        Scene scene = link(-6, 6);
        std::vector<Samples> antennas = heard(scene, {1, dsp::phasor(0.1)});
        Samples hiss(antennas.front().size());
        scene.random.add_noise(hiss, 1000);
        for (std::size_t index = 0; index < hiss.size() && !is_steady; ++index)
            if (std::fmod(static_cast<double>(index) / rate_hz, 0.012) < 0.009)
                hiss[index] = 0;
        add_scaled(antennas[0], hiss, 1);
        add_scaled(antennas[1], hiss, 0.5F * dsp::phasor(0.5));
        CHECK(received(scene, {antennas[1]}) <= 2);
        CHECK_EQUAL(6, received(scene, antennas));
    }
}

TEST(a_bad_antenna_does_no_harm)
{
    Scene scene = link(-11, 16);
    const std::vector<Samples> sound = heard(scene, {1, dsp::phasor(0.3)});
    const auto changed = [&](const auto& change) {
        Samples samples = sound[1];
        std::transform(samples.begin(), samples.end(), samples.begin(), change);
        return samples;
    };
    Samples noisier = sound[1];
    scene.random.add_noise(noisier, 1e4);
    const std::vector<Samples> bad{
        heard(scene, {0}).front(),
        Samples(sound[0].size()),
        noisier,
        sound[0],
        changed([](Sample x) { return Sample(x.real() > 0 ? 1 : -1, x.imag() > 0 ? 1 : -1); }),
        changed([](Sample x) { return 1e-4F * x; })};
    const int alone = received(scene, {sound[0]});
    CHECK(alone >= 15);
    for (const Samples& other : bad) {
        CHECK(received(scene, {sound[0], other}) >= alone);
        CHECK(received(scene, {other, sound[0]}) >= alone);
    }
    CHECK_EQUAL(0, received(scene, {bad[1], bad[1]}));
}

TEST(a_frame_that_moves_from_one_antenna_to_the_other_is_followed)
{
    Scene scene = link(0, 1);
    const Samples signal = scene.clean();
    std::vector<Samples> antennas = heard(scene, {0, 0});
    for (std::size_t index = 0; index < signal.size(); ++index) {
        const double progress = static_cast<double>(index) / static_cast<double>(signal.size());
        const Sample shares = dsp::phasor(0.25 * std::clamp(4 * progress - 2, 0.0, 1.0));
        antennas[0][index] += shares.real() * signal[index];
        antennas[1][index] += shares.imag() * signal[index];
    }
    CHECK_EQUAL(0, received(scene, {antennas[0]}));
    CHECK_EQUAL(1, received(scene, antennas));
}

TEST(a_strong_frame_is_cancelled_on_every_antenna)
{
    // Both come from one direction, so no null can part them.
    Scene scene(rate_hz);
    scene.add(sf7, {0.01, 20, 3e3});
    scene.add(sf7, {0.0243, -10, -5e3});
    CHECK_EQUAL(2, received(scene, heard(scene, {1, dsp::phasor(0.4)})));
}

TEST(the_frames_do_not_depend_on_the_buffers)
{
    Scene scene = link(-13, 4);
    const std::vector<Samples> antennas = heard(scene, {1, dsp::phasor(0.2)});
    ReceiverConfig config = scene.config(sf7);
    config.antennas = 2;
    Receiver receiver(config);
    std::vector<Frame> frames;
    for (std::size_t done = 0; done < antennas[0].size();) {
        const auto count =
            std::min<std::size_t>(scene.random.below(3000), antennas[0].size() - done);
        for (const Frame& frame : receiver.push({&antennas[0][done], &antennas[1][done]}, count))
            frames.push_back(frame);
        done += count;
    }
    for (const Frame& frame : receiver.finish())
        frames.push_back(frame);
    CHECK_EQUAL(4, frames.size());
    CHECK_EQUAL(test::text_of(frames_of(scene, antennas)), test::text_of(frames));
}

TEST(more_than_eight_antennas_are_refused)
{
    ReceiverConfig config = Scene(rate_hz).config(sf7);
    config.antennas = 9;
    CHECK_REFUSED("1 to 8 antennas", Receiver{config});
}

} // namespace
} // namespace gr::chirphop::lora
