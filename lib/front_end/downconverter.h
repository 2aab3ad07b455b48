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

private:
    int input_size_;
    int size_;
    int centre_bin_;
    double residual_bins_; ///< of the offset, beyond centre_bin_
    std::vector<float> response_;
    dsp::Fft inverse_;
    dsp::Buffer bins_, block_;
    std::optional<dsp::Resampler> resampler_; ///< for a rate that is no whole number of bins
    std::int64_t blocks_ = 0;
};

} // namespace gr::chirphop
