// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/gain_fit.h"

#include <algorithm>
#include <array>

namespace gr::chirphop::dsp {
namespace {

/// A stretch with no more neighbouring signal than this gets no gain.
constexpr double min_share = 1e-6;
/// The half widths that are tried, up to the whole frame. More fit a little better, with more work.
constexpr std::array half_widths{1, 3, 8, 24, 1 << 20};

/// Each stretch's gain from those within `half_width` of it, with or without itself.
std::vector<Gain> smoothed(const std::vector<GainMeasurement>& stretches, int half_width,
                           bool with_own)
{
    std::vector<GainMeasurement> totals(1);
    for (const GainMeasurement& stretch : stretches)
        totals.push_back({totals.back().sum + stretch.sum, totals.back().share + stretch.share});
    const auto count = static_cast<int>(stretches.size());
    std::vector<Gain> gains;
    for (int index = 0; index < count; ++index) {
        const GainMeasurement& from = totals[std::max(0, index - half_width)];
        const GainMeasurement& to = totals[std::min(count, index + half_width + 1)];
        const GainMeasurement left_out = with_own ? GainMeasurement{} : stretches[index];
        const double share = to.share - from.share - left_out.share;
        gains.push_back(share > min_share ? (to.sum - from.sum - left_out.sum) / share : 0);
    }
    return gains;
}

/// By leave-one-out cross-validation: the smallest sum(|sum - share gain|^2 / share).
int best_half_width(const std::vector<GainMeasurement>& stretches)
{
    // A stretch's own gain errs by its noise; as in the others' score, the noise counts again.
    double min_error = 0;
    for (const GainMeasurement& stretch : stretches)
        min_error += 2 * stretch.noise;
    int best = 0;
    for (const int half_width : half_widths) {
        const std::vector<Gain> gains = smoothed(stretches, half_width, false);
        double error = 0;
        for (std::size_t index = 0; index < gains.size(); ++index)
            if (const GainMeasurement& own = stretches[index]; own.share > 0)
                error += std::norm(own.sum - own.share * gains[index]) / own.share;
        if (error < min_error) {
            min_error = error;
            best = half_width;
        }
    }
    return best;
}

} // namespace

GainFit fit_gains(const std::vector<GainMeasurement>& stretches)
{
    const int half_width = best_half_width(stretches);
    return {smoothed(stretches, half_width, true), half_width};
}

} // namespace gr::chirphop::dsp
