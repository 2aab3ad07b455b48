// SPDX-License-Identifier: GPL-3.0-or-later

// A transceiver's chirp, in the transmitter and in the receiver.

#include <gnuradio/chirphop/lora/transmitter.h>

#include "lora/modulator.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

using test::Scene;

/// Adds a frame from a transmitter that has this lag.
Bytes add_lagging(Scene& scene, const Format& format, double lag_chips,
                  const test::Arrival& arrival, int length = 24)
{
    const Bytes& payload = scene.sent.emplace_back(scene.random.bytes(length));
    scene.add(ChirpTrain(frame_chirps(format, encode(format, payload)),
                         format.bw_hz / scene.rate_hz, scene.random.uniform(), {lag_chips})
                  .waveform()
                  .samples(),
              format.bw_hz, arrival);
    return payload;
}

TEST(the_waveform_is_the_ideal_one_with_its_frequency_through_a_low_pass)
{
    constexpr int samples_a_chip = 40;
    const auto delay = static_cast<std::size_t>(std::lround(transceiver_lag * samples_a_chip));
    const std::vector<Chirp> chirps = frame_chirps({}, {0, 1, 127, 64, 64, 3, 90});
    const Samples ideal = ChirpTrain(chirps, 1.0 / samples_a_chip).waveform().samples();
    const Samples lagging =
        ChirpTrain(chirps, 1.0 / samples_a_chip, 0, {transceiver_lag}).waveform().samples();

    const double step = 1 - std::exp(-1.0 / static_cast<double>(delay));
    const std::size_t settled = 20 * delay;
    double frequency = 0;
    double turns = 0;
    Sample offset;
    for (std::size_t n = 1; n < ideal.size(); ++n) {
        const double before = frequency;
        frequency += step * (dsp::turns_of(ideal[n] * std::conj(ideal[n - 1])) - frequency);
        turns += (before + frequency) / 2;
        if (n < settled)
            continue;
        const Sample difference = lagging[n - delay] * dsp::phasor(-turns);
        offset = n == settled ? difference : offset;
        // The largest errors last for a chip, where the chirps change direction.
        CHECK_NEAR(0, std::arg(difference * std::conj(offset)), 0.03);
    }
}

TEST(the_power_ramps_within_the_frame_unless_the_chirp_is_ideal)
{
    Format format;
    const Samples ramped = transmit(format, {1, 2, 3}, 1e6);
    format.ideal_chirp = true;
    const Samples ideal = transmit(format, {1, 2, 3}, 1e6);
    CHECK_EQUAL(ideal.size(), ramped.size());
    CHECK(std::abs(ramped.front()) < 0.01 && std::abs(ramped.back()) < 0.01);
    CHECK_NEAR(1, std::abs(ramped[32]), 1e-4);
    CHECK_NEAR(1, std::abs(ideal.front()), 1e-4);
}

TEST(any_lag_is_measured_on_a_strong_frame)
{
    for (const int sf : {5, 7, 10})
        for (const double lag_chips : {0.0, 0.5, 0.8, 1.0}) {
            Scene scene(500e3, sf);
            add_lagging(scene, {sf}, lag_chips, {0.01, 30, 7e3});
            const std::vector<Frame> frames = receive(scene.config({sf}), scene.noisy());
            CHECK_EQUAL(1, frames.size());
            // The channel's filter rounds an ideal chirp's folds as a short lag would.
            CHECK_NEAR(lag_chips, std::get<LoraDetails>(frames[0].details).lag_chips,
                       lag_chips == 0 ? 0.25 : 0.06);
        }
}

TEST(a_frame_is_heard_under_one_that_is_42_db_stronger_whatever_its_lag)
{
    for (const double lag_chips : {0.0, 0.67, 0.83}) {
        Scene scene(500e3);
        add_lagging(scene, {}, lag_chips, {0.01, 37, 7e3}, 64);
        scene.add({}, {0.0345, -5, -3e3});
        CHECK(test::payloads_of(receive(scene.config({}), scene.noisy())) ==
              test::sorted(scene.sent));
    }
}

TEST(the_snr_of_a_frame_without_a_quiet_lead_in_is_not_limited_by_its_lag)
{
    Scene scene(500e3);
    add_lagging(scene, {}, transceiver_lag, {0, 30});
    CHECK_NEAR(30, receive(scene.config({}), scene.noisy(0)).at(0).snr_db, 1.5);
}

} // namespace
} // namespace gr::chirphop::lora
