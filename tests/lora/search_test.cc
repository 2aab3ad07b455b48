// SPDX-License-Identifier: GPL-3.0-or-later

// The search of a whole band.

#include "dsp/maths.h"
#include "front_end/front_end.h"
#include "front_end/leveller.h"
#include "scene.h"
#include "survey/survey.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

using test::Scene;

Listening search_of(double rate_hz, const SearchConfig& search = {}, int threads = 1)
{
    return {rate_hz, 868e6, 1, {search_config({}, search)}, false, threads};
}

std::vector<Frame> search(const Scene& scene, const SearchConfig& config = {})
{
    return test::receive_in_pieces(MultiReceiver(search_of(scene.rate_hz, config)), scene.noisy(),
                                   100'000);
}

/// The transceivers' datasheets give this SNR as their limit.
double limit_db(int sf) { return 10 - 2.5 * sf; }

TEST(frames_of_random_formats_are_found_once_with_their_centres)
{
    for (const double rate_hz : {1e6, 1.2e6}) {
        Scene scene(rate_hz, static_cast<std::uint64_t>(rate_hz));
        std::vector<std::pair<Format, double>> sent;
        double time_s = 0.03;
        for (int index = 0; index < 8; ++index) {
            Format format{5 + scene.random.below(5), 62.5e3 * (1 << scene.random.below(4))};
            format.invert_iq = scene.random.below(2) == 1;
            format.sync_word = 0x12 + 0x11 * scene.random.below(3);
            const double offset_hz = scene.random.uniform(-0.45, 0.45) * (rate_hz - format.bw_hz);
            scene.add(format,
                      {time_s, limit_db(format.sf) + scene.random.uniform(3, 50), offset_hz});
            sent.emplace_back(format, offset_hz);
            time_s += 0.04 + 60 * format.symbol_s();
        }
        const std::vector<Frame> frames = search(scene);
        CHECK_EQUAL(sent.size(), frames.size());
        for (std::size_t index = 0; index < frames.size(); ++index) {
            const auto& [format, offset_hz] = sent[index];
            CHECK(frames[index].payload == scene.sent[index]);
            CHECK_EQUAL(format.bw_hz, frames[index].bw_hz);
            CHECK_NEAR(868e6 + offset_hz, frames[index].freq_hz, 0.5 / format.symbol_s());
            CHECK_EQUAL(0, frames[index].cfo_hz);
        }
    }
}

TEST(a_channel_once_found_is_heard_at_full_sensitivity)
{
    // The weak frames lie 3 dB below the datasheet's limit, and have another SF.
    Scene scene(500e3);
    scene.add({7}, {0.02, 5, 93e3});
    for (int index = 0; index < 6; ++index)
        scene.add({8}, {0.2 + 0.13 * index, limit_db(8) - 3, 90e3});
    CHECK(test::payloads_of(search(scene, {{125e3}})) == test::sorted(scene.sent));
}

TEST(a_weak_frame_is_found_under_a_strong_one)
{
    Scene scene(1e6);
    scene.add({9, 500e3}, {0.03, 15, 0}, 150);
    scene.add({9}, {0.06, -6, 60e3});
    CHECK(test::payloads_of(search(scene)) == test::sorted(scene.sent));
}

TEST(a_weak_frame_is_found_under_a_carrier)
{
    for (const double carrier_hz : {5e3, 60e3, 90e3}) {
        Scene scene(500e3);
        scene.add({9}, {0.06, -6, 60e3});
        scene.add(Samples(120'000, 1), 125e3, {0, 25, carrier_hz});
        CHECK(test::payloads_of(search(scene)) == scene.sent);
    }
}

TEST(a_mirror_image_is_no_second_frame)
{
    Scene scene(500e3);
    scene.add({7}, {0.02, 35, 120e3});
    Samples samples = scene.noisy();
    for (Sample& sample : samples)
        sample += 0.05F * std::conj(sample);
    const std::vector<Frame> frames =
        test::receive_in_pieces(MultiReceiver(search_of(scene.rate_hz)), samples, 100'000);
    CHECK_EQUAL(1, frames.size());
    CHECK_NEAR(868.12e6, frames.front().freq_hz, 500);
}

TEST(the_frames_depend_on_neither_buffers_nor_threads)
{
    Scene scene(500e3);
    for (int index = 0; index < 6; ++index)
        scene.add({7 + index % 2}, {0.01 + 0.05 * index, -3, -150e3 + 55e3 * index});
    const std::vector<Frame> frames = search(scene);
    CHECK_EQUAL(6, frames.size());
    CHECK_EQUAL(test::text_of(frames),
                test::text_of(test::receive_in_pieces(
                    MultiReceiver(search_of(scene.rate_hz, {}, 2)), scene.noisy(), 999)));
}

TEST(a_survey_lists_a_strong_node_once)
{
    Scene scene(500e3);
    for (int index = 0; index < 6; ++index)
        scene.add({7, 125e3, CodingRate::cr4_8}, {0.01 + 0.08 * index, 15.0 + 8 * index, -11e3});
    Survey survey;
    survey.note(search(scene), scene.rate_hz, 868e6);
    const std::vector<Survey::Finding> findings = survey.findings();
    CHECK_EQUAL(1, findings.size());
    CHECK_EQUAL(6, findings.front().frames);
    CHECK_EQUAL(868e6, findings.front().channel.freq_hz);
}

TEST(the_leveller_gives_unit_noise_and_limits_a_carrier)
{
    for (const float scale : {1e-4F, 1e3F}) {
        Scene scene(1e6);
        scene.add(Samples(100'000, 1), 1e6, {0, 30, 200e3});
        Samples samples = scene.noisy(0);
        for (Sample& sample : samples)
            sample *= scale;
        const BlockGrid grid = BlockGrid::fitting(scene.rate_hz, {{0, 250e3}});
        Leveller leveller(grid, 16e3);
        dsp::ThreadPool pool(1);
        FrontEnd(grid, 1, pool, [&](const Spectra& spectra) {
            for (const BlockSpectrum& block : spectra)
                leveller.push(block.antennas.front());
        }).push({samples.data()}, samples.size());

        constexpr int count = 20'000;
        dsp::Buffer scratch;
        const Sample* levelled = leveller.samples().read(60'000, count, scratch);
        double power = 0;
        for (int index = 0; index < count; ++index)
            power += dsp::power_of(levelled[index]) / count;
        CHECK_NEAR(1, power, 0.15);
    }
}

TEST(a_search_that_would_not_fit_in_memory_is_refused)
{
    CHECK_REFUSED("decimate first", MultiReceiver{search_of(20e6, {{7812.5}})});
}

} // namespace
} // namespace gr::chirphop::lora
