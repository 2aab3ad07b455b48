// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"

namespace gr::chirphop::dsp {

/// Averages the power spectra of windowed blocks that overlap by half.
class Spectrum
{
public:
    explicit Spectrum(int bins);

    /// A sample that is not finite counts as zero.
    void push(const Sample* samples, std::size_t count);

    /// Adds one block that stands alone, of as many samples as there are bins.
    void add_block(const Sample* samples);

    /// Since the last call, from the lowest frequency up; zeros if no block was complete. White
    /// noise gives its whole power in each bin.
    std::vector<float> take_mean();

private:
    Fft fft_;
    std::vector<float> window_;
    Buffer held_, block_, spectrum_;
    std::vector<double> sums_;
    int blocks_ = 0;
};

} // namespace gr::chirphop::dsp
