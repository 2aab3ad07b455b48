// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/control/attempt.h"

namespace gr::chirphop::lora {

/// A frame that this site has missed, as it was found with another site's help.
struct CuedReading {
    DecodeAttempt attempt; ///< a bad one, which is settled
    SoftCopy copy;
};

/// Demodulates each likely lock near the cue, and takes the one whose symbols agree with the cue's.
/// It tracks on what both say of each symbol. If the cue has no header, that is read from both.
std::optional<CuedReading> read_cued(Baseband& signal, const Cue& cue, const Framing& framing);

} // namespace gr::chirphop::lora
