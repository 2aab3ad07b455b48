// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/waveform.h>

#include "lora/chirp.h"

namespace gr::chirphop::lora {

/// Chirps one after another, with continuous phase, sampled at any rate.
class ChirpTrain
{
public:
    /// Sample n is taken at chip time (n - `delay`) `chips_a_sample`.
    ChirpTrain(const std::vector<Chirp>& chirps, double chips_a_sample, double delay = 0);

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
    std::vector<Piece> pieces_;
};

} // namespace gr::chirphop::lora
