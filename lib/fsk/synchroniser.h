// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/marker_search.h"

#include <optional>

namespace gr::chirphop::fsk {

/// What a marker tells of its frame.
struct Sync {
    Preamble preamble;
    std::int64_t sample; ///< the one nearest to the marker's start
    double sto;          ///< from that sample to the start, in samples
    double cfo;          ///< in turns a sample
    Samples gains;       ///< of each antenna
    Samples weights;     ///< for maximum-ratio combining
};

/// Fits the marker's waveform in time and frequency: one FFT for each start near a candidate.
class Synchroniser
{
public:
    /// `max_cfo` is in turns a sample.
    Synchroniser(double index, double max_cfo);

    /// Nothing if the marker fits too badly.
    std::optional<Sync> fit(const std::deque<dsp::History>& antennas, const Candidate& candidate);

    /// Starts are tried this far to each side of a candidate's.
    static constexpr int reach = 2;

private:
    struct Peak {
        float share; ///< of the power that the marker explains, as a mean over the antennas
        double cfo;
    };

    Peak best_cfo(const std::deque<dsp::History>& antennas, std::int64_t sample, Preamble preamble);

    /// Takes the marker's modulation off these samples, into product_. Returns their energy.
    float strip(const dsp::History& antenna, std::int64_t sample, Preamble preamble);

    Samples ending_in_zero_, ending_in_one_; ///< the markers
    int max_bin_;
    dsp::Fft fft_;
    dsp::Buffer scratch_, product_, spectrum_;
};

} // namespace gr::chirphop::fsk
