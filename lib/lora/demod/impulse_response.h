// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"
#include "lora/chirp.h"

#include <array>

namespace gr::chirphop::lora {

/// Paths are looked for this many chips before and after the one that is tracked: 128 us at
/// 125 kHz. More collects later echoes, and takes more of other frames' peaks for one.
constexpr int max_delay = 16;

/// The channel as one known chirp shows it: a complex gain at each delay of whole chips. A path of
/// gain g and delay t gives about g sinc(d - t) at the delay d.
struct ImpulseResponse {
    static constexpr int taps = 2 * max_delay + 1;

    /// From the correlator's bins of `chirp`, which is a whole one. `guess` is a recent floor.
    ImpulseResponse(const dsp::Buffer& bins, const Chirp& chirp, double guess);

    Sample at(int delay) const { return gains[delay + max_delay]; }

    std::array<Sample, taps> gains{};
    double noise; ///< power in each gain, other signals included
};

/// The largest delay that a symbol of this many chips can show; the gains beyond it are zero.
constexpr int max_delay_of(int chips) { return std::min(max_delay, chips / 8); }

/// An up-chirp of value v that is d chips late falls in bin v - d, turned by this many turns.
inline double turns_of_delay(int value, int delay, int chips)
{
    return delay * (0.5 + (delay / 2.0 - value) / chips);
}

} // namespace gr::chirphop::lora
