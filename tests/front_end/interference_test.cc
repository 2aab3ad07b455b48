// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>
#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/sfusion/receiver.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "dsp/maths.h"
#include "scene.h"
#include "sim/interferers.h"
#include "sim/sweep.h"
#include "test.h"

#include <cstring>

namespace gr::chirphop::test {
namespace {

using Kind = sim::Interferer::Kind;

constexpr double rate_hz = 500e3;

lora::Format sf9()
{
    lora::Format format;
    format.sf = 9;
    return format;
}

/// Ten frames, 4 dB above the threshold.
Scene weak_frames()
{
    Scene scene(rate_hz);
    for (int index = 0; index < 10; ++index)
        scene.add(sf9(), {0.1 + 0.2 * index, -13, 3e3});
    return scene;
}

Samples disturbed(Scene& scene, const sim::Interferer& interferer)
{
    std::vector<Samples> antennas{scene.noisy(0.1)};
    sim::disturb(antennas, rate_hz, 125e3, {interferer}, scene.random);
    return antennas.front();
}

TEST(weak_frames_survive_each_interferer_only_if_it_is_removed)
{
    for (const sim::Interferer& interferer : std::vector<sim::Interferer>{{Kind::tone, 30},
                                                                          {Kind::fsk, 20},
                                                                          {Kind::hoppers, 30},
                                                                          {Kind::clicks, 40},
                                                                          {Kind::bursts, 20},
                                                                          {Kind::downlinks, 20},
                                                                          {Kind::wide_lora, 15}}) {
        Scene scene = weak_frames();
        const Samples samples = disturbed(scene, interferer);
        lora::ReceiverConfig config = scene.config(sf9());
        CHECK(payloads_of(lora::receive(config, samples)).size() >= 9);
        config.air.interference_removal = false;
        CHECK(payloads_of(lora::receive(config, samples)).size() <= 6);
    }
}

TEST(weak_frames_survive_steps_of_gain)
{
    Scene scene = weak_frames();
    const Samples samples = disturbed(scene, {Kind::gain_steps, 20});
    CHECK(payloads_of(lora::receive(scene.config(sf9()), samples)).size() >= 9);
}

TEST(clean_air_is_left_as_it_is)
{
    Scene scene = weak_frames();
    scene.add(sf9(), {2.2, 40});
    lora::ReceiverConfig config = scene.config(sf9());
    const std::string with_removal = text_of(lora::receive(config, scene.noisy()));
    config.air.interference_removal = false;
    CHECK(with_removal == text_of(lora::receive(config, scene.noisy())));
}

TEST(a_carrier_is_reported_with_its_frequency_and_power)
{
    Scene scene(rate_hz);
    scene.add(Samples(500'000, 1), 125e3, {0, 26, 20e3});
    MultiReceiver receiver({rate_hz, 868e6, 1, {lora::modem_config({rate_hz, 868e6, {{868e6}}})}});
    sim::receive_all(receiver, {scene.noisy()});
    const Interference removed = receiver.interference();
    CHECK(removed.carriers_s > 0.9 * removed.listened_s);
    CHECK(std::abs(removed.carriers.at(0).freq_hz - 868.02e6) < 500);
    CHECK(std::abs(removed.carriers.at(0).power_dbfs - 20) < 1);
}

/// Stretches of random bytes, of one value of any size, and of noise of any size.
Samples damage(sim::Random& random)
{
    Samples all;
    for (int stretches = 1 + random.below(4); stretches > 0; --stretches) {
        Samples stretch(1 + random.below(1 << (6 + random.below(12))));
        const auto scale = static_cast<float>(std::pow(10, random.uniform(-38, 38)));
        if (const int kind = random.below(3); kind == 0) {
            const Bytes bytes = random.bytes(static_cast<int>(stretch.size() * sizeof(Sample)));
            std::memcpy(reinterpret_cast<float*>(stretch.data()), bytes.data(), bytes.size());
        } else {
            random.add_noise(stretch, kind == 1 ? 1 : 1e-9);
            for (Sample& sample : stretch)
                sample = (sample + (kind == 1 ? 0.F : 1.F)) * scale;
        }
        all.insert(all.end(), stretch.begin(), stretch.end());
    }
    return all;
}

void check_recovery(const ModemConfig& modem, const Samples& sent, const Bytes& payload, int seeds)
{
    for (int seed = 0; seed < seeds; ++seed) {
        Scene scene(rate_hz, seed);
        Samples samples(std::size_t{50'000} * (seed % 2));
        scene.random.add_noise(samples, 1);
        scene.add(sent, 125e3, {0.2, 0});
        for (const Samples& part : {damage(scene.random), scene.noisy()})
            samples.insert(samples.end(), part.begin(), part.end());
        MultiReceiver receiver({rate_hz, 0, 1, {modem}});
        CHECK(payloads_of(sim::receive_all(receiver, {samples})) == std::vector<Bytes>{payload});
    }
}

TEST(after_arbitrary_bytes_each_modem_decodes_the_next_frame)
{
    const Bytes payload{1, 2, 3, 4, 5, 6};
    check_recovery(lora::modem_config({rate_hz, 0, {{}}}), lora::transmit(sf9(), payload, rate_hz),
                   payload, 60);
    check_recovery(lr_fhss::modem_config({rate_hz, 0, {{}}}),
                   lr_fhss::transmit({}, payload, rate_hz), payload, 20);
    const sfusion::Format format;
    check_recovery(sfusion::modem_config({rate_hz, 0, {{0, format.bw_hz, {format.sf}}}}),
                   sfusion::modulate(format, payload, rate_hz).samples(), payload, 20);
}

} // namespace
} // namespace gr::chirphop::test
