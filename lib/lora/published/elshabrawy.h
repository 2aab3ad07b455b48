// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "lora/published/xu.h"

namespace gr::chirphop::lora {

/// The correlator and the list decoder of Elshabrawy and Robert (2018), section III-A. They assume
/// that the frame has been found, which here Xu et al.'s receiver does.
class Elshabrawy : public Xu
{
public:
    Elshabrawy(const dsp::History& samples, int sf, double carrier_bins);

    SymbolPeak demodulate(double chips) override { return ideal_peak(dechirper_, timing, chips); }
    void correct(const Format& format, const std::vector<SymbolPeak>& peaks,
                 std::vector<int>& values) const override;
};

} // namespace gr::chirphop::lora
