// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/packed.h"

namespace gr::chirphop::dsp {

/// The bins of a PackedFft. They share one unit.
struct PackedSpectrum {
    PackedSpectrum() = default;
    explicit PackedSpectrum(int size) : packs(size / Pack::size) {}

    /// In units.
    Sample operator[](int bin) const
    {
        const Pack& pack = packs[static_cast<unsigned>(bin) / Pack::size];
        return Sample(pack.re[bin & (Pack::size - 1)], pack.im[bin & (Pack::size - 1)]);
    }

    std::vector<Pack> packs;
    float unit = 0; ///< 0 if the window was silent, and the packs mean nothing
};

/// Mixes a window with a sweep and takes its FFT, in 16-bit integers and about twice as fast as an
/// Fft. That is enough to detect with.
///
/// Each window is first scaled to the same energy, which the passes keep. By Parseval's theorem no
/// value can then overflow, even if one bin takes all. The rounding errors are 57 dB below the
/// bins' mean power at 128 points, and about 3 dB more for each doubling.
class PackedFft
{
public:
    /// The size is a power of two from 32 on. Any number of threads may use one.
    PackedFft(int size, const Sweep& sweep);

    /// `out` has at least its size.
    void operator()(PackedView in, PackedSpectrum& out) const;

    /// Of its bins, in units squared. It is the same for every window that is not silent.
    float mean_power() const { return mean_power_; }

private:
    void transform(PackedView in, PackedSpectrum& out) const;

    int size_;
    const PackedFftPlan& plan_;
    std::vector<Pack> weights_;
    float mean_power_;
};

} // namespace gr::chirphop::dsp
