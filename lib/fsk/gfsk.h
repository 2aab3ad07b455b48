// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "fsk/packet.h"

namespace gr::chirphop::fsk {

/// The phase of Gaussian FSK: pi h sum_k a_k q(t - k), where t is in bits, a_k is a symbol, and q
/// rises from 0 to 1 as the integral of a Gaussian-filtered rectangle from t = 0 to 1.
class GfskPhase
{
public:
    /// A `bt` of 0 is unshaped FSK.
    GfskPhase(Symbols symbols, double index, double bt);

    /// In turns, `time` bits after the start of the first symbol.
    double at(double time) const;

private:
    double pulse(double time) const;

    Symbols symbols_;
    std::vector<int> sums_; ///< of the symbols before each
    double index_;
    double sigma_; ///< of the Gaussian, in bits
};

} // namespace gr::chirphop::fsk
