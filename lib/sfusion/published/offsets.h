// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Chen et al. (2025), section 5.3: the hardware's offsets, and their compensation.

#include "sfusion/published/detection.h"

#include <map>

namespace gr::chirphop::sfusion::chen {

/// What is left after a MaskFit. The place s counts symbols from the middle of its preamble.
struct Offsets {
    double f = 0;   ///< delta - tau at s = 0, in bins: equation 6e
    double tau = 0; ///< the STO there, in chips. Only its fraction matters.
    double eta = 0; ///< the SFO, in chips a symbol

    double tau_at(double s) const { return tau + s * eta; }
    double f_at(double s) const { return f - s * eta; }
};

/// The windows that have a preamble's chirps as pilots: each starts in the middle of one.
std::vector<int> preamble_pilots(int preamble, int chips);

/// One frame's chirps. A chirp is named by the chips from the SFD's start to its own.
class Chirps
{
public:
    Chirps(lora::Dechirper& dechirper, const MaskFit& mask);

    /// Equations 7 and 8, by a search on a grid that is then refined. Returns the greatest sum too.
    std::pair<Offsets, double> fit(const std::vector<int>& pilots);

    /// Equation 9 for every tone z. All magnitudes are in units of the noise's mean.
    std::vector<float> compensated(int chirp, const Offsets& offsets);

    float noise() const { return noise_; }

private:
    /// g1 and g2 of equation 7 for the frequencies around a pilot's.
    using Halves = std::vector<std::pair<Sample, Sample>>;
    struct Grid;

    const Halves& halves_of(int pilot);
    std::pair<Offsets, double> search(const std::vector<int>& pilots, const Offsets& centre,
                                      const Grid& grid);
    double place_of(int chirp) const
    {
        return (chirp - middle_) / static_cast<double>(dechirper_.chips());
    }
    const dsp::Buffer& parts_of(int chirp, double f, int padding);

    lora::Dechirper& dechirper_;
    lora::Timing timing_;
    int middle_;
    float noise_ = 1;
    std::map<int, Halves> halves_;
};

} // namespace gr::chirphop::sfusion::chen
