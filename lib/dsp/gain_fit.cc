// SPDX-License-Identifier: GPL-3.0-or-later

#include "dsp/gain_fit.h"

#include <algorithm>

namespace gr::chirphop::dsp {
namespace {

/// Each stretch's gain from those within `reach` of it, with or without itself.
std::vector<Gain> smoothed(const std::vector<Stretch>& stretches, int reach, bool with_own)
{
    std::vector<Stretch> totals(1);
    for (const Stretch& stretch : stretches)
        totals.push_back({totals.back().sum + stretch.sum, totals.back().share + stretch.share});
    const auto count = static_cast<int>(stretches.size());
    std::vector<Gain> gains;
    for (int index = 0; index < count; ++index) {
        const Stretch& from = totals[std::max(0, index - reach)];
        const Stretch& to = totals[std::min(count, index + reach + 1)];
        const Stretch left_out = with_own ? Stretch{} : stretches[index];
        const double share = to.share - from.share - left_out.share;
        gains.push_back(share > 1e-6 ? (to.sum - from.sum - left_out.sum) / share : 0);
    }
    return gains;
}

int best_reach(const std::vector<Stretch>& stretches)
{
    // A stretch's own gain errs by its noise; as in the others' score, the noise counts again.
    double min_error = 0;
    for (const Stretch& stretch : stretches)
        min_error += 2 * stretch.noise;
    int best = 0;
    for (const int reach : {1, 3, 8, 24, 1 << 20}) {
        const std::vector<Gain> gains = smoothed(stretches, reach, false);
        double error = 0;
        for (std::size_t index = 0; index < gains.size(); ++index)
            if (const Stretch& own = stretches[index]; own.share > 0)
                error += std::norm(own.sum - own.share * gains[index]) / own.share;
        if (error < min_error) {
            min_error = error;
            best = reach;
        }
    }
    return best;
}

} // namespace

GainFit fit_gains(const std::vector<Stretch>& stretches)
{
    const int reach = best_reach(stretches);
    return {smoothed(stretches, reach, true), reach};
}

} // namespace gr::chirphop::dsp
