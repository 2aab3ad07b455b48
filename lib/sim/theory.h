// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

namespace gr::chirphop::sim {

// Symbol error rates of `count` orthogonal signals in white noise (Proakis, Digital Communications,
// chapter 4). `snr` is a symbol's energy over the noise density.

double coherent_symbol_errors(int count, double snr);
double noncoherent_symbol_errors(int count, double snr);

} // namespace gr::chirphop::sim
