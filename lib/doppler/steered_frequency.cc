// SPDX-License-Identifier: GPL-3.0-or-later

#include "doppler/steered_frequency.h"

#include <algorithm>
#include <cmath>

namespace gr::chirphop {
namespace {

// Longer times smooth out more of the program's jitter, and follow the curve of a pass less well.
constexpr double fitted_s = 8;
constexpr double steering_s = 6;
/// Frequencies that come faster than this say nothing new.
constexpr double min_interval_s = 0.05;
/// One that lies further from the curve belongs to another pass or another satellite.
constexpr double max_error_hz = 2000;
/// A piece goes on for this long if no other follows. A program sends nothing while its frequency
/// stays the same, so that is then held for longer.
constexpr double extrapolated_s = 10;
constexpr double forgotten_s = 120;

} // namespace

SteeredFrequency::Line SteeredFrequency::fit() const
{
    const auto count = static_cast<double>(recent_.size());
    double mean_s = 0;
    double mean_hz = 0;
    for (const Line& point : recent_) {
        mean_s += (point.time_s - recent_.back().time_s) / count;
        mean_hz += point.freq_hz / count;
    }
    double covariance = 0;
    double variance = 0;
    for (const Line& point : recent_) {
        const double apart_s = point.time_s - recent_.back().time_s - mean_s;
        covariance += apart_s * (point.freq_hz - mean_hz);
        variance += apart_s * apart_s;
    }
    const double slope = variance > 0 ? covariance / variance : 0;
    return {recent_.back().time_s, mean_hz - slope * mean_s, slope};
}

void SteeredFrequency::take(double time_s, double freq_hz)
{
    const std::optional<double> now_hz = at(time_s);
    const bool goes_on = now_hz && std::abs(freq_hz - *now_hz) < max_error_hz;
    if (!pieces_.empty() && time_s < pieces_.back().time_s + (goes_on ? min_interval_s : 0))
        return;
    if (!goes_on)
        recent_.clear();
    // The last two stay in any case, to give a slope.
    while (recent_.size() > 1 && recent_.front().time_s < time_s - fitted_s)
        recent_.pop_front();
    recent_.push_back({time_s, freq_hz});

    Line piece = fit();
    if (now_hz && recent_.size() > 2) // until there is a slope, the curve jumps
        piece = {time_s, *now_hz, piece.slope_hz_s + (piece.freq_hz - *now_hz) / steering_s};
    pieces_.push_back(piece);
    while (pieces_.front().time_s < time_s - forgotten_s ||
           static_cast<double>(pieces_.size()) > forgotten_s / min_interval_s)
        pieces_.pop_front();
}

std::optional<double> SteeredFrequency::at(double time_s) const
{
    const auto after = std::partition_point(
        pieces_.begin(), pieces_.end(), [&](const Line& piece) { return piece.time_s <= time_s; });
    if (after == pieces_.begin() || time_s > (after - 1)->time_s + forgotten_s)
        return std::nullopt;
    const Line& piece = *(after - 1);
    return piece.freq_hz + piece.slope_hz_s * std::min(time_s - piece.time_s, extrapolated_s);
}

} // namespace gr::chirphop
