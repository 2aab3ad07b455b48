// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/maths.h"
#include "dsp/rate_trimmer.h"
#include "test.h"

#include <random>

namespace gr::chirphop::dsp {
namespace {

TEST(a_tone_stays_on_its_time_while_the_step_changes)
{
    constexpr double turns_a_sample = 0.2;
    std::mt19937 random(1);
    RateTrimmer trimmer(1);
    int given = 0;
    double time = 0;
    for (int block = 0; block < 2000; ++block) {
        const double step = block < 3 ? 1 : 1 + std::uniform_real_distribution(-3e-4, 3e-4)(random);
        Samples samples(random() % 200);
        for (Sample& sample : samples)
            sample = phasor(turns_a_sample * given++);
        trimmer.set_step(step);
        trimmer.process(samples);
        for (const Sample sample : samples) {
            CHECK(time < 16 || std::abs(sample - phasor(turns_a_sample * time)) < 0.01);
            time += step;
        }
    }
    CHECK(time > given - RateTrimmer::flush_samples);
}

} // namespace
} // namespace gr::chirphop::dsp
