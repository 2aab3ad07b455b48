// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/oscillator.h"

namespace gr::chirphop::lora {

void describe_oscillator(Frame& frame, const Track& track, const SignalModel& model)
{
    const Estimate& first = track.front().estimate;
    const Estimate& last = track.back().estimate;
    const double seconds = model.seconds(last.anchor - first.anchor);
    // A short or weak frame leaves an estimate near what was assumed, and that is no measurement.
    constexpr double max_sigma_share = 0.25;
    const auto sigma_of = [&](int unknown) {
        return std::sqrt(
            track[track.size() / 2].estimate.covariance[unknown * (Estimate::unknowns + 1)]);
    };
    if (sigma_of(2) < max_sigma_share * model.max_drift())
        frame.drift_hz_s = (last.cfo - first.cfo) * model.bin_hz() / seconds;
    if (sigma_of(4) < max_sigma_share * model.sfo_sigma * model.chips())
        frame.clock_ppm = -1e6 * (last.sto - first.sto) / (seconds * model.bw_hz);
}

} // namespace gr::chirphop::lora
