// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "dsp/fft.h"
#include "survey/measure/burst.h"

namespace gr::chirphop::survey {

/// Samples in which a signal is on.
struct Pulse {
    std::size_t first;
    std::size_t end;

    std::size_t size() const { return end - first; }
};

/// A burst, filtered to its own band and moved to the frequency 0.
struct Baseband {
    dsp::Buffer samples;
    double rate_hz;
    double offset_hz; ///< of its frequency 0, from the input's centre
    double width_hz;  ///< holds 99 % of the signal's power
    double passband_hz;
    double noise_density;
    /// The stretches of its band that have gaps between them, the strongest first.
    std::vector<Burst> parts;
    std::vector<Pulse> pulses{}; ///< at least one
    double power = 0;            ///< the signal's, within the pulses

    double noise_power() const { return noise_density * passband_hz; }
    double seconds(double count) const { return count / rate_hz; }
    const Pulse& longest_pulse() const;
};

/// Of as much of the burst's start as memory allows. Nothing if a closer look shows no signal.
std::optional<Baseband> baseband_of(const Burst& burst, const Section& section,
                                    const Deadline& deadline);

/// The FFT of these samples, with zeros after them up to `size`.
dsp::Buffer padded_fft(const Sample* samples, std::size_t count, std::size_t size,
                       dsp::Fft::Direction direction = dsp::Fft::Direction::forward);

/// The lowest one that is at least `value`.
std::size_t power_of_two_from(double value);

} // namespace gr::chirphop::survey
