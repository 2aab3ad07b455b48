// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <vector>

namespace gr::chirphop::lora {

/// The log-likelihood ratios (LLRs) of one symbol. Entry v, for v from 0 to N - 1, is the natural
/// logarithm of p(samples | shift v was sent) / p(samples | nothing was sent). Larger is likelier;
/// a symbol about which nothing is known is all zeros.
using SoftSymbol = std::vector<float>;
using SoftSymbols = std::vector<SoftSymbol>;

/// Soft values stay within these bounds, so that the code can overrule any one symbol: it may have
/// been wiped out (one in a thousand), or its peak may belong to another transmitter.
constexpr float least_soft_value = -7;
constexpr float greatest_soft_value = 40;

} // namespace gr::chirphop::lora
