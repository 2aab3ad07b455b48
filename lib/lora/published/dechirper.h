// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/history.h"

namespace gr::chirphop::lora {

/// The transforms of one symbol's window that the papers' receivers are made of. Each starts with
/// a frequency shift and an ideal filter of the chirps' width: Ameloot et al. (2022), equations 6
/// to 9. A chirp of amplitude 1 gives a peak of 1.
///
/// Shifts are in bins. An up-chirp of value z that is high by f bins and late by t chips peaks at
/// z + f - t, and a down-chirp at f + t.
class Dechirper
{
public:
    enum class Slope { up = 1, down = -1 };

    Dechirper(const dsp::History& samples, int sf, int samples_a_chip);

    int chips() const { return chips_; }
    int samples_a_chip() const { return samples_a_chip_; }

    /// The N magnitudes at one sample a chip (their equations 10 and 13). The chirp that they are
    /// correlated with is `late` by a part of a chip (their equation 31).
    std::vector<float> magnitudes(std::int64_t first, double shift, Slope slope, double late = 0);

    /// The same for an up-chirp that starts at any chip time, to which the samples are moved.
    std::vector<float> exact_magnitudes(double start, double shift);

    /// At two samples a chip, a chirp's part before its fold and the part after it have separate
    /// peaks: Xu et al. (2022), figure 4. The result has N `padding` points for the first, and then
    /// as many for the second, and lasts until the next call.
    const dsp::Buffer& parts(std::int64_t first, double shift, Slope slope, int padding);

private:
    void filter(std::int64_t first, double shift);
    std::vector<float> correlate(Slope slope, double late);

    const dsp::History& samples_;
    int chips_;
    int samples_a_chip_;
    dsp::Buffer band_; ///< the window's N bins that pass, from the lowest
    dsp::Buffer scratch_, window_, spectrum_;
};

/// Adds one window's magnitudes to a sum, which may be empty.
void add_magnitudes(std::vector<float>& sum, const std::vector<float>& more);

} // namespace gr::chirphop::lora
