// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/filters.h"
#include "front_end/spectra.h"

#include <optional>

namespace gr::chirphop {

/// Takes one channel of one antenna from the front end's spectra: it filters the channel's bins and
/// puts them through a short inverse FFT. It may start at any block. Its sample n lies n / rate_hz
/// seconds after that block's first sample, with no filter delay.
class Downconverter
{
public:
    Downconverter(const BlockGrid& grid, const Subband& subband);

    /// Replaces `out` by the channel's samples in the next block.
    void extract(const dsp::Buffer& spectrum, Samples& out);

    /// Tells which spectrum will come next, so that its bins can be on their way to the cache.
    /// It fetches one part of them, since the processor drops the requests of a long burst.
    void expect(const dsp::Buffer& spectrum, int part) const;
    static constexpr int expected_parts = 3;

private:
    /// The channel's bins from the lowest on: in place, unless they wrap around the spectrum's end.
    const Sample* bins_in(const dsp::Buffer& spectrum);

    int size_;
    int centre_bin_;
    double residual_bins_; ///< of the offset, beyond centre_bin_
    dsp::Buffer response_;
    dsp::Buffer oscillator_; ///< for one step, from the phase 0
    dsp::Fft inverse_;
    dsp::Buffer wrapped_, block_;
    std::optional<dsp::Resampler> resampler_; ///< for a rate that is no whole number of bins
    std::int64_t blocks_ = 0;
};

} // namespace gr::chirphop
