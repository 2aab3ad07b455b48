// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"
#include "front_end/spectra.h"

namespace gr::chirphop {

/// Makes a whole band fit to be searched against one fixed threshold.
///
/// Each cell of a short-time spectrum is divided by the noise floor at its frequency, and limited
/// to a few times that floor. The noise is then white and of unit power. A signal below the noise
/// is unchanged, and no carrier, click or strong frame is left strong enough to hide it. A strong
/// frame keeps its phases, so it can still be found.
class Leveller
{
public:
    /// The cells are at most `cell_hz` wide.
    Leveller(const BlockGrid& grid, double cell_hz);

    /// Takes one antenna's spectrum of the next block.
    void push(const dsp::Buffer& spectrum);

    /// Sample 0 is the first block's first sample.
    dsp::History& samples() { return samples_; }

private:
    /// Takes a window, and gives half of one.
    void level(const Sample* input, Sample* output);
    void spread_excesses();
    void lower_fallen_floors();

    BlockGrid grid_;
    int size_; ///< of a window; they overlap by half
    dsp::Fft whole_inverse_, forward_, inverse_;
    dsp::Buffer taper_;
    std::vector<float> floors_, powers_, excesses_, spread_, recent_sums_;
    int windows_ = 0; ///< in the floors' average
    int recent_count_ = 0;
    dsp::Buffer block_, window_, cells_, overlap_;
    Samples input_, output_;
    int held_; ///< of the input
    bool is_first_ = true;
    dsp::History samples_;
};

} // namespace gr::chirphop
