// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

namespace gr::chirphop::lora {

/// The delays, in chips from the track, of the few paths that together explain a decoded frame.
/// Empty if the track alone does. `track` is the demodulator's, with segments that are current on
/// `signal`.
std::vector<double> find_paths(const Baseband& signal, const Demodulator& demodulator,
                               const Track& track);

/// The correlation of two copies of a chirp of N chips that are `delay` chips apart. It is close to
/// sinc(delay), but keeps side lobes at whole chips: -28 dB at SF7.
inline double path_correlation(double delay, int chips)
{
    return delay == 0 ? 1 : std::sin(M_PI * delay * (1 - std::abs(delay) / chips)) / (M_PI * delay);
}

} // namespace gr::chirphop::lora
