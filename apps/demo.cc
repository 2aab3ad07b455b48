// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/lora/transmitter.h>
#include <gnuradio/chirphop/recording.h>

#include "core/require.h"
#include "lora/simulation.h"
#include "options/options.h"

namespace gr::chirphop::app {
namespace {

constexpr double rate_hz = 1e6;
constexpr double center_hz = 868.3e6;
constexpr double seconds = 2.5;
/// Leaves room for the peaks of noise and signals together in an integer format.
constexpr double noise_power = 0.005;

struct Node {
    double time_s;
    double freq_hz;
    int sf;
    double snr_db;
    std::string text;
};

const std::vector<Node>& nodes()
{
    static const std::vector<Node> all{{0.05, 868.1e6, 7, 12, "Hello from SF7"},
                                       {0.20, 868.3e6, 9, -13, "13 dB under the noise"},
                                       {0.30, 868.5e6, 12, -22, "22 dB under it"},
                                       {0.60, 868.1e6, 8, 14, "Two frames at once,"},
                                       {0.63, 868.1e6, 8, 4, "on one channel and SF"},
                                       {1.00, 868.3e6, 10, 3, "A long chirp"},
                                       {1.20, 868.5e6, 7, 8, "On top of SF12"},
                                       {1.55, 868.1e6, 11, -5, "That is all"}};
    return all;
}

} // namespace

void run_demo(const Words& words)
{
    Options options("demo",
                    "FILE\n\nWrites a noisy recording with frames on three channels and six "
                    "spreading factors.",
                    "file");
    options.group("Options").value("seed", "N", "for the noise and the crystal errors (default 1)");
    if (!options.parse(words))
        return;
    const std::string path = options.text("file").value_or("");
    require(!path.empty(), "no output is named: chirphop demo demo.sigmf-data");
    sim::Random random(options.integer("seed").value_or(1));
    RecordingWriter writer(path, {{}, rate_hz, center_hz});

    Samples scene(static_cast<std::size_t>(seconds * rate_hz));
    random.add_noise(scene, noise_power);
    const sim::ChannelModel model;
    for (const Node& node : nodes()) {
        lora::Format format;
        format.sf = node.sf;
        const sim::Errors errors(model, random);
        const auto chirps =
            lora::frame_chirps(format, lora::encode(format, {node.text.begin(), node.text.end()}));
        const double power = dsp::from_db(node.snr_db) * noise_power * format.bw_hz / rate_hz;
        sim::add_at(scene,
                    sim::propagate(
                        sim::send_chirps(chirps, format.bw_hz / rate_hz, 0, model, errors, random),
                        rate_hz, node.freq_hz - center_hz, power, model, errors, random),
                    std::llround(node.time_s * rate_hz));
    }
    writer.write(scene.data(), scene.size());
    say(fmt::format(
        "{} frames are in it. To read them:\n  chirphop decode {} --rate 1M --center 868.3M "
        "--freq 868.1M,868.3M,868.5M",
        nodes().size(), path));
}

} // namespace gr::chirphop::app
