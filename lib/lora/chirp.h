// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/format.h>

#include "dsp/maths.h"

namespace gr::chirphop::lora {

/// The receiver works on two samples a chip. A chip lasts 1 / BW, and a symbol has N = 2^SF chips.
constexpr int oversampling = 2;

/// Between the preamble and the data come the sync word and the start-of-frame delimiter (SFD).
constexpr int sync_chirps = 2;
constexpr double sfd_symbols = 2.25;

/// One chirp. Its frequency runs from value / N - 1/2 up to 1/2 cycles a chip, folds to -1/2, and
/// runs on. A down-chirp is the conjugate. Every whole chirp starts and ends at phase zero.
struct Chirp {
    int chips; ///< N
    int value = 0;
    int direction = 1;
    int length = chips; ///< chips sent

    int fold() const { return chips - value; }

    /// The phase at chip times `time` + n `step`, which all lie on one side of the fold.
    dsp::Sweep sweep(double time, double step, bool after_fold) const
    {
        const double start = static_cast<double>(value) / chips - (after_fold ? 1.5 : 0.5);
        const dsp::Sweep up = dsp::Sweep{0, start, 1.0 / chips}.from(time);
        return {direction * up.turns, direction * up.rate * step,
                direction * up.slope * step * step};
    }

    /// The phase that it hands on to the next chirp.
    double end_turns() const
    {
        return length == chips ? 0 : sweep(length, 1, length > fold()).turns;
    }
};

/// The up-chirps between the SFD and the data.
inline int extra_chirps(const Format& format) { return format.is_short_sf_form() ? 2 : 0; }

/// The shift of a sync word's nibble, which transceivers take as signed.
inline int sync_shift(int nibble, int chips)
{
    return dsp::wrap(8 * dsp::wrap_signed(nibble, 16), chips);
}

/// The SFD's down-chirps, and any up-chirps between it and the data. On the transceivers' time grid
/// the quarter down-chirp is one chip short.
inline std::vector<Chirp> sfd_chirps(const Format& format)
{
    const int chips = format.chips();
    std::vector<Chirp> chirps{{chips, 0, -1}, {chips, 0, -1}, {chips, 0, -1, chips / 4 - 1}};
    chirps.insert(chirps.end(), extra_chirps(format), {chips});
    return chirps;
}

/// All the chirps of a frame.
std::vector<Chirp> frame_chirps(const Format& format, const std::vector<int>& symbols);

} // namespace gr::chirphop::lora
