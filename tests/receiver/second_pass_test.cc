// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lr_fhss/receiver.h>
#include <gnuradio/chirphop/lr_fhss/transmitter.h>

#include "dsp/maths.h"
#include "receiver/rebuilt_frame.h"
#include "scene.h"
#include "sim/sweep.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

constexpr double rate_hz = 250e3;

ModemConfig lora_modem(bool invert_iq = false)
{
    return lora::modem_config({rate_hz, 0, {{0, 125e3, {7, 8}, invert_iq}}});
}
ModemConfig lr_fhss_modem() { return lr_fhss::modem_config({rate_hz, 0, {{}}}); }

void add_lr_fhss(Scene& scene, const Arrival& arrival)
{
    lr_fhss::Format format;
    format.hop_sequence_id = scene.random.below(format.hop_sequences());
    const Bytes& payload = scene.sent.emplace_back(scene.random.bytes(10));
    scene.add(lr_fhss::transmit(format, payload, rate_hz), format.bw_hz, arrival);
}

double energy_of(const Sample* samples, std::size_t count)
{
    double energy = 0;
    for (std::size_t index = 0; index < count; ++index)
        energy += std::norm(samples[index]);
    return energy;
}

/// By how much the scene's one frame is weakened when it is decoded, rebuilt and subtracted.
double depth_db(const Scene& scene, const ModemConfig& modem)
{
    const Samples samples = scene.noisy();
    MultiReceiver receiver({rate_hz, 0, 1, {modem}});
    const Frame frame = sim::receive_all(receiver, {samples}).at(0);
    const auto count = static_cast<int>(samples.size());
    dsp::History history;
    history.append(samples.data(), count);
    subtract(modem.rebuild(frame, {rate_hz, 0, 0}), rate_hz, history);
    dsp::Buffer scratch;
    return dsp::to_db(energy_of(samples.data(), count) /
                      energy_of(history.read(0, count, scratch), count));
}

TEST(a_rebuilt_frame_cancels_the_received_one)
{
    for (const bool invert_iq : {false, true}) {
        Scene scene(rate_hz);
        lora::Format format;
        format.invert_iq = invert_iq;
        scene.add(format, {0.0100013, 40, 7e3, 10});
        CHECK(depth_db(scene, lora_modem(invert_iq)) > 25);
    }
    Scene scene(rate_hz);
    add_lr_fhss(scene, {0.1, 40, 3e3, 0, 200});
    CHECK(depth_db(scene, lr_fhss_modem()) > 20);
}

/// Weak LoRa frames under thirty stronger LR-FHSS ones.
Scene shared_channel()
{
    Scene scene(rate_hz);
    for (int index = 0; index < 30; ++index)
        add_lr_fhss(scene, {0.1 + 0.01 * index, 6, 130.0 * index});
    for (int index = 0; index < 10; ++index)
        scene.add({}, {0.5 + 0.07 * index, -10});
    return scene;
}

TEST(frames_that_another_modem_has_covered_come_out_once)
{
    const Scene scene = shared_channel();
    MultiReceiver alone({rate_hz, 0, 1, {lora_modem()}});
    const std::size_t without = sim::receive_all(alone, {scene.noisy()}).size();
    MultiReceiver both({rate_hz, 0, 1, {lora_modem(), lr_fhss_modem()}});
    const std::vector<Frame> frames = sim::receive_all(both, {scene.noisy()});
    const auto with = std::count_if(frames.begin(), frames.end(), [](const Frame& frame) {
        return std::holds_alternative<LoraDetails>(frame.details);
    });
    CHECK(with >= static_cast<int>(without) + 2);

    const std::vector<Bytes> sent = sorted(scene.sent);
    const std::vector<Bytes> received = payloads_of(frames);
    CHECK(std::includes(sent.begin(), sent.end(), received.begin(), received.end()));
    CHECK(both.counters().frames == static_cast<int>(frames.size()));
}

TEST(the_second_pass_does_not_depend_on_how_the_input_is_split)
{
    const Samples samples = shared_channel().noisy(4);
    const Listening listening{rate_hz, 0, 1, {lora_modem(), lr_fhss_modem()}};
    CHECK(text_of(receive_in_pieces(MultiReceiver(listening), samples, 3000)) ==
          text_of(receive_in_pieces(MultiReceiver(listening), samples, 900'000)));
}

} // namespace
} // namespace gr::chirphop::test
