// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/demod/demodulator.h"

namespace gr::chirphop::lora {

/// The windows before and after a candidate's last one that may hold its last eight up-chirps.
constexpr int windows_before = 13;
constexpr int windows_after = 3;
constexpr int windows = windows_before + 1 + windows_after;

/// The dechirped spectra of the windows around a candidate, near its bin, eight points to a bin.
class Tones
{
public:
    /// `first_anchor` is the channel sample at which window 0 starts.
    Tones(const Baseband& signal, double first_anchor);

    /// The magnitudes that these antennas' tones have together, once whitened. It has no phases.
    static Tones whitened_sum(const std::vector<Tones>& antennas, const dsp::Whitener& whitener);

    static constexpr int resolution = 8;

    double anchor(double window) const { return first_anchor_ + window * symbol_; }

    float magnitude(int window, double tone) const
    {
        return dsp::magnitude_of(point(window, tone));
    }

    /// With the phase at the window's middle.
    Sample value(int window, double tone) const
    {
        const double nearest = std::round(tone * resolution) / resolution;
        return point(window, tone) * dsp::phasor(nearest * (parts_ - 1) / (2 * parts_));
    }

private:
    Sample point(int window, double tone) const
    {
        return spectra_[window][dsp::nearest((tone + parts_) * resolution) & (size_ - 1)];
    }

    double first_anchor_;
    int symbol_;
    int parts_;
    int size_;
    std::array<dsp::Buffer, windows> spectra_;
};

/// The path of the preamble's tone through the windows; drift and SFO tilt it.
struct Line {
    double middle = 0; ///< bins, in the middle window
    double slope = 0;
    int first = 0; ///< of the run of windows in which it is strongest

    double at(double window) const { return middle + slope * (window - (windows - 1) / 2.0); }
};

} // namespace gr::chirphop::lora
