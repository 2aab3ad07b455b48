// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

namespace gr::chirphop::lora {

/// One way to demodulate a frame, and the range of Es/N0 in which it can add to the others.
struct Method {
    Demodulation demodulation;
    Propagation propagation = Propagation::direct;
    double min_snr = 0;
    double max_snr = INFINITY;
};

/// The methods that suit a lock, the cheapest and most sensitive first. If the user has `chosen`
/// one, it is the only one.
std::vector<Method> methods_for(const Lock& lock, Demodulation chosen);

} // namespace gr::chirphop::lora
