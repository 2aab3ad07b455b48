// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/baseband.h"

namespace gr::chirphop::lora {

/// The strongest bin of some like chirps in a row.
struct Detection {
    int value;    ///< from -N / 2. A down-chirp's counts against its frequency.
    double power; ///< in that bin, for one chirp
    double noise;
};

/// Sums the powers of `count` chirps from `at` on (Ameloot et al. 2022, equation 14).
Detection detect(Baseband& signal, Estimate at, int count, int direction);

/// The same CFO and SFO, so many whole symbols on. The phase is not kept.
Estimate symbols_later(Estimate estimate, int symbols, const SignalModel& model);

} // namespace gr::chirphop::lora
