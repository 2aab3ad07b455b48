// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/waveform.h>

#include "lora/lag.h"

namespace gr::chirphop::lora {

/// How a transmitter shapes its chirps. The default is the ideal chirp of the papers.
struct Shaping {
    double lag_chips = 0;  ///< see Lag
    double ramp_chips = 0; ///< in which the amplitude rises at the start, and falls at the end
};

/// A transceiver's, unless the format asks for the ideal chirp.
Shaping shaping_of(const Format& format);

/// Chirps one after another, with continuous phase, sampled at any rate.
class ChirpTrain
{
public:
    /// Sample n is taken at chip time (n - `delay`) `chips_a_sample`.
    ChirpTrain(const std::vector<Chirp>& chirps, double chips_a_sample, double delay = 0,
               const Shaping& shaping = {});

    /// One piece of a chirp, before or after its fold.
    struct Piece {
        std::int64_t first;
        int count;
        dsp::Sweep sweep;
    };

    std::int64_t size() const { return pieces_.back().first + pieces_.back().count; }

    /// For channel models that turn each piece's phase.
    std::vector<Piece>& pieces() { return pieces_; }

    /// Samples outside the train are zero.
    void render(std::int64_t first, std::size_t count, Sample* out) const;

    Waveform waveform() &&;

private:
    void apply_ramps(std::int64_t first, std::int64_t end, Sample* out) const;

    std::vector<Piece> pieces_;
    Lag lag_;
    double ramp_samples_;
};

} // namespace gr::chirphop::lora
