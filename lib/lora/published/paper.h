// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/format.h>

#include "dsp/maths.h"
#include "lora/published/dechirper.h"

namespace gr::chirphop::lora {

/// Where a frame lies in its channel.
struct Timing {
    double sfd = 0;   ///< the chip time at which its SFD starts
    double cfo = 0;   ///< in bins
    double clock = 0; ///< its chips' rate over the nominal one, less 1

    /// The time of what is sent so many chips after the SFD's start.
    double after(double chips) const { return sfd + chips / (1 + clock); }
};

/// One symbol as a paper's demodulator has read it.
struct SymbolPeak {
    double value; ///< in bins, and not always whole
    std::vector<float> magnitudes;
};

/// The powers of some symbols' peaks, and of the noise in one bin.
struct BinLevels {
    double signal;
    double noise;
};

BinLevels levels_of(const std::vector<SymbolPeak>& peaks);

/// A paper's way from samples to symbols, at one spreading factor. A window is a symbol long, and
/// windows are counted from the channel's start.
class Paper
{
public:
    /// Synchronisation reads no further than this many symbols beyond its window.
    static constexpr int reach = 16;

    virtual ~Paper() = default;

    /// Whether it sees a preamble. It is given the windows in order.
    virtual bool detect(std::int64_t window) = 0;

    /// Sets `timing` for the preamble that it has just detected, if it can.
    virtual bool synchronise(std::int64_t window) = 0;

    /// The up-chirp that is sent so many chips after the SFD's start.
    virtual SymbolPeak demodulate(double chips) = 0;

    /// For a paper with a parity block: corrects the values of the blocks after the first.
    virtual void correct(const Format& /*format*/, const std::vector<SymbolPeak>& /*peaks*/,
                         std::vector<int>& /*values*/) const
    {
    }

    Timing timing;
};

/// The textbook demodulator, for a timing that is known.
SymbolPeak ideal_peak(Dechirper& dechirper, const Timing& timing, double chips);

} // namespace gr::chirphop::lora
