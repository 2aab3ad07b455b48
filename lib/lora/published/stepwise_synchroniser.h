// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"
#include "lora/detect/detector.h"

namespace gr::chirphop::lora {

/// Ameloot, Rogier, Moeneclaey and Van Torre (2022), IV-B: coarse symbol synchronisation, frame
/// synchronisation, joint symbol and carrier synchronisation, and by `strategy` a search of the
/// remaining fractions. The estimate then stays fixed, but for the SFO that the CFO implies. Gives
/// one lock or none.
std::vector<Lock> synchronise_stepwise(Baseband& signal, const Candidate& candidate,
                                       Synchronisation strategy);

} // namespace gr::chirphop::lora
