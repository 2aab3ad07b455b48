// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Here time is counted in bits since the channel's start, and frequency in turns a bit (narrow
// channels) from its centre.

#include "dsp/history.h"
#include "dsp/maths.h"

namespace gr::chirphop::lr_fhss::bukhari {

/// A signal that has been down-converted and low-pass filtered, for each antenna. Sample 0 is at
/// the time that was asked for, and the carrier that was taken out has the phase 0 there.
using Baseband = std::vector<Samples>;
constexpr int baseband_samples = 8; ///< a bit

/// The last seconds of a channel, in the time domain.
class Trace
{
public:
    /// The channel has `decimation` times the samples of a Baseband.
    Trace(int antennas, int decimation);

    void append(const std::vector<Samples>& antennas);
    void forget_before(double time);

    int samples_a_bit() const { return decimation_ * baseband_samples; }
    double end() const { return static_cast<double>(antennas_.front().end()) / samples_a_bit(); }
    const std::vector<dsp::History>& antennas() const { return antennas_; }

    /// Bukhari and Zhang (2023), 5.3.2.
    Baseband down_convert(double start, int bits, double freq) const;

    /// Subtracts a tone that lasts a bit, from the one antenna. Its phase is in turns and bits.
    void subtract_bit(int antenna, double start, float amplitude, const dsp::Sweep& phase);

private:
    std::vector<dsp::History> antennas_;
    int decimation_;
    Samples decimator_, low_pass_; ///< their taps
    mutable dsp::Buffer scratch_;
};

/// The phase of bits at each of their edges, in turns: a quarter up for a 1, and down for a 0.
std::vector<double> edge_phases(const std::vector<std::uint8_t>& bits);

} // namespace gr::chirphop::lr_fhss::bukhari
