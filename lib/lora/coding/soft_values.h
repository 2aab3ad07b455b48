// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/soft_symbol.h>

namespace gr::chirphop::lora {

/// With low data rate optimisation (LDRO), every symbol is a multiple of this.
constexpr int ldro_stride = 4;

/// The place of the greatest value; the first, if several tie.
int strongest(const float* values, int count);

/// The greatest power, and the greatest that is not next to it. Clears the former's bins.
std::pair<double, double> two_peaks(std::vector<float>& powers);

struct Decision {
    int value;
    double probability;
};

/// The likeliest of the values 0, stride, 2 stride, ...
Decision decide(const SoftSymbol& symbol, int stride = 1);

/// The log-likelihood ratio (LLR) that any one of those values was sent, against noise alone:
/// ln(mean(exp(soft value))). Every LLR is in nats, and a larger one speaks for the signal.
double symbol_llr(const SoftSymbol& symbol, int stride = 1);

/// Those values alone.
SoftSymbol thinned(const SoftSymbol& symbol, int stride);

/// A symbol that is known as well as any can be.
SoftSymbol certain_symbol(int value, int chips);

} // namespace gr::chirphop::lora
