// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/bit_clock.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop::fsk {
namespace {

/// Equal bits tell nothing of the timing, so it is held in longer runs. Frames that are not
/// whitened have them.
constexpr int max_run = 12;
/// A clock error is given if its standard error is below this, which is a good crystal's error.
constexpr double max_standard_error_ppm = 10;
/// The errors are true only once the loop has settled. It correlates them over about as many bits,
/// so the fit needs some times more.
constexpr int settling_bits = 100;
constexpr double min_edges = 200;

} // namespace

void BitClock::advance(double error, bool follows_edge)
{
    if (follows_edge && bit_ >= settling_bits) {
        const double x = bit_;
        const double y = slip_ + error;
        edges_ += 1;
        x_ += x;
        y_ += y;
        xx_ += x * x;
        xy_ += x * y;
        yy_ += y * y;
    }
    run_ = follows_edge ? 0 : run_ + 1;
    if (run_ < max_run) {
        rate_ += gains_.rate * error;
        slip_ = std::clamp(slip_ + rate_ + gains_.timing * error, -max_slip(bit_), max_slip(bit_));
    }
    ++bit_;
}

std::optional<double> BitClock::ppm() const
{
    if (edges_ < min_edges)
        return std::nullopt;
    const double xx = xx_ - x_ * x_ / edges_;
    const double xy = xy_ - x_ * y_ / edges_;
    const double yy = yy_ - y_ * y_ / edges_;
    const double slope = xy / xx;
    const double variance = (yy - slope * xy) / (edges_ - 2) / xx;
    if (1e6 * std::sqrt(std::max(variance, 0.0)) > max_standard_error_ppm)
        return std::nullopt;
    return 1e6 * (1 / (1 + slope) - 1);
}

} // namespace gr::chirphop::fsk
