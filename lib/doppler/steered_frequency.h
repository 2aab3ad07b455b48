// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <deque>
#include <optional>

namespace gr::chirphop {

/// Makes a smooth curve of a tracking program's frequencies, which come about once a second.
///
/// A step of a second's drift would cost every frame under it. So the curve is made of straight
/// pieces that join. Each has the slope of a line through the recent frequencies, and a little more
/// or less, to steer it towards that line.
class SteeredFrequency
{
public:
    /// The times must not go back.
    void take(double time_s, double freq_hz);

    /// Nothing before the first frequency, and long after the last.
    std::optional<double> at(double time_s) const;

private:
    struct Line {
        double time_s;
        double freq_hz;
        double slope_hz_s = 0;
    };

    /// By least squares, at the time of the newest.
    Line fit() const;

    std::deque<Line> recent_;
    std::deque<Line> pieces_;
};

} // namespace gr::chirphop
