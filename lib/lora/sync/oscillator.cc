// SPDX-License-Identifier: GPL-3.0-or-later

#include "lora/sync/oscillator.h"

namespace gr::chirphop::lora {

void describe_oscillator(Frame& frame, const Track& track, const SignalModel& model)
{
    const Estimate& first = track.front().estimate;
    const Estimate& last = track.back().estimate;
    const double seconds = model.seconds(last.anchor - first.anchor);
    frame.drift_hz_s = (last.cfo - first.cfo) * model.bin_hz() / seconds;
    frame.clock_ppm = -1e6 * (last.sto - first.sto) / (seconds * model.bw_hz);
}

} // namespace gr::chirphop::lora
