// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/rate_trimmer.h"
#include "receiver/ppm_estimate.h"
#include "scene.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

TEST(a_trimmed_tone_has_the_new_rate)
{
    for (const double step : {1 - 300e-6, 1 + 300e-6}) {
        const auto tone = [](double time) {
            return Sample(std::polar(1.0, 2 * M_PI * 0.35 * time));
        };
        dsp::RateTrimmer trimmer(step);
        Samples out;
        for (int first = 0; first < 20000; first += 37) {
            Samples piece;
            for (int index = first; index < first + 37; ++index)
                piece.push_back(tone(index));
            trimmer.process(piece);
            out.insert(out.end(), piece.begin(), piece.end());
        }
        CHECK(out.size() > 19950);
        for (std::size_t index = 8; index < out.size(); ++index)
            CHECK(std::abs(out[index] - tone(static_cast<double>(index) * step)) < 0.015);
    }
}

TEST(a_corrected_radio_gives_true_frequencies_and_its_own_times)
{
    constexpr double center_hz = 868e6;
    constexpr double freq_hz = 868.05e6;
    constexpr double cfo_hz = 1500;
    constexpr double start_s = 0.6;
    for (const double ppm : {-120, 120}) {
        const lora::Format format{11};
        Scene scene(500e3);
        scene.add(format, {start_s, -12, (freq_hz + cfo_hz) / (1 + 1e-6 * ppm) - center_hz, -ppm});
        lora::ReceiverConfig config = scene.config(format);
        config.center_hz = center_hz;
        config.channels.front().freq_hz = freq_hz;
        config.air.ppm = ppm;
        const std::vector<Frame> frames = lora::receive(config, scene.noisy());
        CHECK(payloads_of(frames) == scene.sent);
        CHECK_EQUAL(freq_hz, frames[0].freq_hz);
        CHECK_NEAR(cfo_hz, frames[0].cfo_hz, 10);
        CHECK_NEAR(start_s, frames[0].time_s, 5e-6);
        CHECK_NEAR(start_s * scene.rate_hz, static_cast<double>(frames[0].sample), 2);
    }
}

/// After 40 frames whose errors are spread evenly around `mean_ppm`, and some far-off ones.
std::optional<double> suggestion(double mean_ppm, double given_ppm = 0, double center_hz = 868e6)
{
    Listening listening{1e6, center_hz, 1, {lora::modem_config({})}};
    listening.air.ppm = given_ppm;
    PpmEstimate estimate(listening);
    for (int index = 0; index < 44; ++index) {
        Frame frame;
        frame.crc = Crc::ok;
        frame.freq_hz = 868e6;
        frame.cfo_hz = -868 * (index < 40 ? mean_ppm + 4 * (index % 5 - 2) : -35);
        estimate.add(frame);
        CHECK(index >= 19 || !estimate.suggestion());
    }
    return estimate.suggestion();
}

TEST(a_value_is_suggested_only_when_it_is_worth_it)
{
    CHECK(suggestion(25) == 25);
    CHECK(suggestion(-20, 70) == 50);
    CHECK(!suggestion(6));
    CHECK(!suggestion(25, 0, 0));
}

} // namespace
} // namespace gr::chirphop::test
