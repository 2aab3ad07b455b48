// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/published/phase_alignment.h"

#include "lora/modulator.h"
#include "test.h"

namespace gr::chirphop::lora {
namespace {

constexpr int sf = 7;
constexpr int chips = 1 << sf;

/// The heights that FPA or CPA gives each value, for a chirp that lies `offset` bins too high.
std::vector<float> heights(int value, double offset, bool fine_phase, int zero_padding)
{
    const Samples chirp = ChirpTrain({{chips, value}}, 1.0 / oversampling, 0).waveform().samples();
    dsp::History samples;
    samples.append(chirp.data(), static_cast<int>(chirp.size()));
    Estimate at;
    at.cfo = -offset;
    Baseband signal(samples, {sf, 125e3, 0});
    PhaseAlignment metric(signal, {},
                          {fine_phase ? Demodulation::fpa : Demodulation::cpa, zero_padding});
    std::vector<float> each;
    for (const Sample bin : metric.heights(at))
        each.push_back(bin.real());
    return each;
}

TEST(zero_padding_does_not_raise_the_neighbours_of_a_peak)
{
    for (const bool fine_phase : {false, true})
        for (const int value : {0, 40, chips / 2, chips - 1}) {
            const std::vector<float> plain = heights(value, 0, fine_phase, 1);
            for (const int ratio : {2, 4, 16}) {
                const std::vector<float> padded = heights(value, 0, fine_phase, ratio);
                for (const int step : {-1, 0, 1}) {
                    const int bin = dsp::wrap(value + step, chips);
                    // Only a side lobe, of at most 0.22, may take a neighbour's place.
                    CHECK_NEAR(plain[bin], padded[bin], plain[bin] > 0.22 ? 0.01 : 0.22);
                }
            }
        }
}

TEST(zero_padding_finds_the_height_of_a_peak_between_bins_on_either_side)
{
    for (const bool fine_phase : {false, true})
        for (const int value : {0, 20, chips - 1})
            for (const double offset : {-0.45, 0.45}) {
                CHECK(heights(value, offset, fine_phase, 1)[value] < 0.82);
                for (const int ratio : {2, 4, 16}) {
                    const std::vector<float> padded = heights(value, offset, fine_phase, ratio);
                    CHECK_EQUAL(value, dsp::index_of_max(padded));
                    CHECK_NEAR(1, padded[value], 0.05);
                }
            }
}

} // namespace
} // namespace gr::chirphop::lora
