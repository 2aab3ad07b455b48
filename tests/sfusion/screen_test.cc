// SPDX-License-Identifier: GPL-3.0-or-later

#include "sfusion/detect/screen.h"

#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "scene.h"
#include "test.h"

namespace gr::chirphop::sfusion {
namespace {

constexpr double rate_hz = 250e3;
const lora::SignalModel model{8, 125e3, 0, 10, 0.03, 12e-6};

struct Input {
    explicit Input(const Samples& samples)
    {
        history.append(samples.data(), static_cast<int>(samples.size()));
        basebands.emplace_back(history, model);
    }

    dsp::History history;
    std::deque<lora::Baseband> basebands;
};

TEST(the_screen_rejects_most_candidates_in_noise)
{
    Samples noise(static_cast<std::size_t>(4 * rate_hz));
    sim::Random(1).add_noise(noise, 1);
    Input input(noise);
    const std::vector<Candidate> candidates = Detector(input.basebands).advance();
    Screen screen(model);
    std::size_t passed = 0;
    for (const Candidate& candidate : candidates)
        passed += screen.passes(input.basebands, candidate) ? 1 : 0;
    CHECK(candidates.size() > 100);
    CHECK(passed < candidates.size() / 8);
}

TEST(a_weak_frame_passes_the_screen_on_its_mask_alone)
{
    for (int trial = 0; trial < 12; ++trial) {
        const int fusion = 2 + trial % 3;
        const Format format{model.sf,    fusion, static_cast<lora::CodingRate>(trial % 4),
                            model.bw_hz, 0x12,   static_cast<Delimiter>(trial / 6)};
        test::Scene scene(rate_hz, trial);
        scene.add(modulate(format, {1}, rate_hz).samples(), format.bw_hz,
                  {0.0501 + 0.0003 * trial, -13.5 - 2 * fusion, 1.1e3 * (trial - 6)});
        Input input(scene.noisy());
        std::vector<Candidate> candidates = Detector(input.basebands).advance();
        // Later ones may be of the frame's own repeats.
        const double last_window = 0.056 / model.symbol_s() + format.preamble();
        Candidate best;
        for (const Candidate& each : candidates)
            if (static_cast<double>(each.last_window) < last_window && each.score > best.score)
                best = each;
        CHECK(best.score > 0);
        best.score = 0;
        CHECK(Screen(model).passes(input.basebands, best));
    }
}

} // namespace
} // namespace gr::chirphop::sfusion
