// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/published/paper.h"

#include <deque>

namespace gr::chirphop::lora {

/// The receiver of Ameloot, Rogier, Moeneclaey and Van Torre (2022). Their M is the chips of a
/// symbol, and N = K M its samples. Their model has no error of the clock, so it corrects none.
class Ameloot : public Paper
{
public:
    static constexpr int samples_a_chip = 4; ///< K

    /// The strategy is AS-CO unless `strategy` is another of theirs.
    Ameloot(const dsp::History& samples, int sf, const EqualSymbols& rule,
            Synchronisation strategy);

    bool detect(std::int64_t window) override;
    bool synchronise(std::int64_t window) override;
    SymbolPeak demodulate(double chips) override;

private:
    /// |X'| of equation 31, for the chirp that is sent so many chips after the SFD's start.
    std::vector<float> detection(const Timing& at, double chips, Dechirper::Slope slope);

    void synchronise_frame(std::int64_t window);
    void synchronise_jointly();
    std::vector<Timing> optimisation_space();
    double preamble_energy(const Timing& at);

    Dechirper dechirper_;
    EqualSymbols rule_;
    Synchronisation strategy_;
    std::deque<int> symbols_;    ///< of the last L windows
    std::vector<Timing> voters_; ///< MSD's points
};

} // namespace gr::chirphop::lora
