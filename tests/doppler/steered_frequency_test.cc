// SPDX-License-Identifier: GPL-3.0-or-later

#include "doppler/steered_frequency.h"
#include "test.h"

#include <cmath>
#include <random>

namespace gr::chirphop {
namespace {

/// A pass at 437 MHz, right overhead.
double pass_hz(double time_s) { return 437e6 - 10.2e3 * time_s / std::hypot(time_s, 72); }

TEST(late_and_jittering_steps_become_a_smooth_curve)
{
    std::mt19937 random(1);
    std::uniform_real_distribution<double> jitter_s(0, 0.1);
    SteeredFrequency curve;
    double worst_drift_hz_s = 0;
    double worst_hz = 0;
    for (int second = -200; second < 200; ++second) {
        curve.take(second + jitter_s(random), std::round(pass_hz(second - 0.5)));
        const auto error_hz = [&](double time_s) {
            return curve.at(time_s).value_or(0) - pass_hz(time_s);
        };
        for (int tenth = -10; second > -180 && tenth < 0; ++tenth) {
            const double time_s = second + 0.1 * tenth;
            worst_hz = std::max(worst_hz, std::abs(error_hz(time_s)));
            worst_drift_hz_s = std::max(worst_drift_hz_s,
                                        std::abs(error_hz(time_s + 0.1) - error_hz(time_s)) / 0.1);
        }
    }
    CHECK(worst_hz < 120);
    CHECK(worst_drift_hz_s < 10);
}

TEST(it_jumps_to_another_pass_and_ends_after_the_last)
{
    SteeredFrequency curve;
    CHECK(!curve.at(0));
    for (int second = 0; second < 10; ++second)
        curve.take(second, 436.99e6);
    curve.take(10, 437.01e6);
    CHECK(curve.at(10.5) == 437.01e6);
    CHECK(!curve.at(1000));
}

} // namespace
} // namespace gr::chirphop
