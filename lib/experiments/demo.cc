// SPDX-License-Identifier: GPL-3.0-or-later

#include "experiments/demo.h"

#include <gnuradio/chirphop/lora/transmitter.h>

#include "sim/links/lora.h"

namespace gr::chirphop::sim {
namespace {

/// Leaves room for the peaks of noise and signals together in an integer format.
constexpr double noise_power = 0.005;
constexpr double carrier_power = 0.01;

DemoFrame text_frame(double time_s, double freq_hz, int sf, double snr_db, const std::string& text)
{
    return {time_s, freq_hz, snr_db, lora::Format{sf}, {text.begin(), text.end()}};
}

} // namespace

Samples Demo::samples(int seed) const
{
    Random random(seed);
    Samples scene(static_cast<std::size_t>(seconds * rate_hz));
    random.add_noise(scene, noise_power);
    const ChannelModel model;
    for (const DemoFrame& frame : frames) {
        const Errors errors(model, random);
        const auto chirps =
            lora::frame_chirps(frame.format, lora::encode(frame.format, frame.payload));
        const double width = frame.format.bw_hz / rate_hz;
        const Samples sent =
            send_chirps(chirps, lora::shaping_of(frame.format), width, 0, model, errors, random);
        add_at(scene,
               propagate(sent, rate_hz, frame.freq_hz - center_hz,
                         dsp::from_db(frame.snr_db) * noise_power * width, model, errors, random),
               std::llround(frame.time_s * rate_hz));
    }
    if (carrier_hz) {
        const double step_rad = dsp::two_pi * (*carrier_hz - center_hz) / rate_hz;
        for (std::size_t index = scene.size() / 4; index < scene.size() * 3 / 4; ++index)
            scene[index] +=
                Sample(std::polar(std::sqrt(carrier_power), step_rad * static_cast<double>(index)));
    }
    return scene;
}

Demo plain_demo()
{
    return {1e6,
            868.3e6,
            2.5,
            {text_frame(0.05, 868.1e6, 7, 12, "Hello from SF7"),
             text_frame(0.20, 868.3e6, 9, -13, "13 dB under the noise"),
             text_frame(0.30, 868.5e6, 12, -22, "22 dB under it"),
             text_frame(0.60, 868.1e6, 8, 14, "Two frames at once,"),
             text_frame(0.63, 868.1e6, 8, 4, "on one channel and SF"),
             text_frame(1.00, 868.3e6, 10, 3, "A long chirp"),
             text_frame(1.20, 868.5e6, 7, 8, "On top of SF12"),
             text_frame(1.55, 868.1e6, 11, -5, "That is all")}};
}

} // namespace gr::chirphop::sim
