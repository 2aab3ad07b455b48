// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/sync/preamble_fit.h"

namespace gr::chirphop::lora {

/// The likeliest places of the SFD of a preamble whose chirps fade, best first.
///
/// It goes by energy alone. Each chirp may have any amplitude and phase and may be spread over the
/// bins next to its own, so a fade may hide the preamble's end or one of the down-chirps. That
/// takes a stronger signal than synchronise() needs of a steady one. A lock's score is that of its
/// two down-chirps alone.
std::vector<Lock> synchronise_in_fading(Baseband& signal, const Tones& tones,
                                        const PreambleFit& fit);

} // namespace gr::chirphop::lora
