// SPDX-License-Identifier: GPL-3.0-or-later

// Fading, echoes and unstable carriers.

#include <gnuradio/chirphop/lora/transmitter.h>

#include "lora/demod/gain_predictor.h"
#include "lora/modulator.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

using test::Scene;

constexpr double rate_hz = 250e3;

struct Path {
    double delay_chips = 0;
    double power = 1;
    double doppler_hz = 0; ///< 0: it does not fade
};

/// Adds a frame that arrives on these paths. Each that fades is a sum of waves from all sides.
void add_frame(Scene& scene, const Format& format, const test::Arrival& arrival,
               const std::vector<Path>& paths)
{
    Bytes payload(12);
    for (auto& byte : payload)
        byte = static_cast<std::uint8_t>(scene.random.below(256));
    scene.sent.push_back(payload);
    const std::vector<Chirp> chirps = frame_chirps(format, encode(format, payload));
    const double chips_a_sample = format.bw_hz / rate_hz;
    Samples sum;
    for (const Path& path : paths) {
        const Samples copy = ChirpTrain(chirps, chips_a_sample, path.delay_chips / chips_a_sample)
                                 .waveform()
                                 .samples();
        sum.resize(std::max(sum.size(), copy.size()));
        const int waves = path.doppler_hz > 0 ? 8 : 1;
        for (int wave = 0; wave < waves; ++wave) {
            const double shift =
                path.doppler_hz / rate_hz * std::cos(scene.random.uniform(0, dsp::two_pi));
            const dsp::Sweep turn{scene.random.uniform(0, 1), shift, 0};
            const auto amplitude = static_cast<float>(std::sqrt(path.power / waves));
            for (std::size_t index = 0; index < copy.size(); ++index)
                sum[index] +=
                    amplitude * dsp::phasor(turn.at(static_cast<double>(index))) * copy[index];
        }
    }
    scene.add(sum, format.bw_hz, arrival);
}

Scene link(int sf, double snr_db, int count, const std::vector<Path>& paths)
{
    Scene scene(rate_hz);
    const Format format{sf};
    for (int index = 0; index < count; ++index)
        add_frame(
            scene, format,
            {(12 + 60.3 * index) * format.symbol_s(), snr_db, scene.random.uniform(-12e3, 12e3)},
            paths);
    return scene;
}

/// How many frames arrive. None may be wrong or come twice.
std::size_t count_received(const Scene& scene, const ReceiverConfig& config, const Samples& samples)
{
    const std::vector<Bytes> heard = test::payloads_of(receive(config, samples));
    const std::vector<Bytes> sent = test::sorted(scene.sent);
    CHECK(std::includes(sent.begin(), sent.end(), heard.begin(), heard.end()));
    return heard.size();
}

std::size_t count_received(const Scene& scene, int sf)
{
    return count_received(scene, scene.config({sf}), scene.noisy());
}

const std::vector<Path> city{{0, 0.6, 70}, {0.2, 0.25, 70}, {0.6, 0.15, 70}};

TEST(frames_are_heard_through_rayleigh_fading)
{
    CHECK(count_received(link(7, 5, 60, {{0, 1, 80}}), 7) >= 57);
}

TEST(frames_are_heard_through_fading_within_a_symbol)
{
    CHECK(count_received(link(12, 0, 5, {{0, 1, 20}}), 12) >= 4);
}

TEST(frames_are_heard_on_the_paths_of_a_city)
{
    CHECK(count_received(link(7, 10, 60, city), 7) >= 59);
}

TEST(the_energy_of_an_echo_is_used)
{
    // Either path alone is at -13 dB, below the threshold.
    CHECK(count_received(link(7, -10, 60, {{0, 0.5}, {4, 0.5}}), 7) >= 53);
}

TEST(a_strong_frame_with_an_echo_is_one_frame_with_all_its_power)
{
    for (const double delay : {0.7, 1.25, 3.75, 8.0}) {
        const Scene scene = link(7, 20, 15, {{0, 0.67}, {delay, 0.33}});
        ReceiverConfig config = scene.config({7});
        config.show_bad = true;
        const std::vector<Frame> frames = receive(config, scene.noisy());
        CPPUNIT_ASSERT_MESSAGE(test::text_of(frames),
                               frames.size() == scene.sent.size() &&
                                   test::payloads_of(frames) == test::sorted(scene.sent));
        for (const Frame& frame : frames)
            CHECK(frame.snr_db > 16);
    }
}

TEST(a_weak_frame_is_heard_under_a_strong_one_and_its_echo)
{
    Scene scene(rate_hz);
    for (int index = 0; index < 10; ++index) {
        add_frame(scene, {8}, {0.02 + 0.15 * index, 20, 4e3}, {{0, 0.67}, {2.6, 0.33}});
        scene.add({8}, {0.0313 + 0.15 * index, -3, -7e3});
    }
    CHECK_EQUAL(scene.sent.size(), count_received(scene, 8));
}

TEST(fading_frames_are_the_same_for_any_chunking)
{
    const Scene scene = link(7, 0, 20, city);
    const Samples samples = scene.noisy();
    ReceiverConfig config = scene.config({7});
    config.show_bad = true;
    CHECK_EQUAL(test::text_of(receive(config, samples)),
                test::text_of(test::receive_in_pieces(Receiver(config), samples, 999)));
}

TEST(a_crystal_that_warms_up_is_followed)
{
    constexpr double fall_hz = 300;
    constexpr double time_constant_s = 0.4;
    Scene scene(rate_hz);
    scene.sent.push_back({1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
    Samples signal = transmit({12}, scene.sent.back(), rate_hz);
    for (std::size_t index = 0; index < signal.size(); ++index) {
        const double time = static_cast<double>(index) / rate_hz;
        signal[index] *=
            dsp::phasor(-fall_hz * (time + time_constant_s * std::exp(-time / time_constant_s)));
    }
    scene.add(signal, 125e3, {0.2, 0});
    CHECK_EQUAL(std::size_t{1}, count_received(scene, 12));
}

TEST(a_weak_frame_with_a_large_drift_is_heard_when_that_is_allowed_for)
{
    Scene scene(rate_hz);
    for (int index = 0; index < 12; ++index)
        scene.add({10}, {0.1 + 0.45 * index, -18.5, 1e3 * index, 0, -4000});
    ReceiverConfig config = scene.config({10});
    const Samples samples = scene.noisy();
    const std::size_t by_default = count_received(scene, config, samples);
    config.air.max_drift_hz_s = 4000;
    CHECK(count_received(scene, config, samples) > std::max<std::size_t>(by_default, 9));
}

TEST(a_turning_gain_is_predicted_without_its_own_sample)
{
    std::vector<GainSample> samples;
    samples.reserve(12);
    for (int time = 0; time < 12; ++time)
        samples.push_back({static_cast<double>(time), dsp::phasor(0.05 * time), 1e-3});
    samples[6].gain = 100;
    const GainPrediction gain = predict_gain(samples, 6, 1, 0.06);
    CHECK(std::abs(gain.mean - dsp::Gain(dsp::phasor(0.3))) < 0.03);
    CHECK(gain.variance > 0 && gain.variance < 0.01);
}

} // namespace
} // namespace gr::chirphop::lora
