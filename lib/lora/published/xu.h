// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/published/paper.h"

#include <deque>

namespace gr::chirphop::lora {

/// The receiver of Xu, Tong, Xie and Wang (2022), section 3.
class Xu : public Paper
{
public:
    static constexpr int samples_a_chip = 2;

    /// The demodulation is FPA unless `config` says CPA. `carrier_bins` is f_RF in bins, or 0 if
    /// that is not known: the clock is then not recovered.
    Xu(const dsp::History& samples, int sf, const DemodulatorConfig& config, double carrier_bins);

    bool detect(std::int64_t window) override;
    bool synchronise(std::int64_t window) override;
    SymbolPeak demodulate(double chips) override;

protected:
    Dechirper dechirper_;

private:
    /// The merged peaks of so many windows from chip time `start` on, at every padded point.
    std::vector<float> merged(double start, double shift, Dechirper::Slope slope, int windows = 1);

    /// The highest one's place, in bins from -N/2 to N/2.
    double place_of(const std::vector<float>& heights) const;

    void align();

    DemodulatorConfig config_;
    double carrier_bins_;
    std::deque<double> places_; ///< of the last windows' peaks
};

} // namespace gr::chirphop::lora
