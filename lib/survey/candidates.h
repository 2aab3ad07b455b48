// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/attempt.h"

namespace gr::chirphop::survey {

/// Options that might decode a signal.
struct Candidate {
    Options place;  ///< where to look for it
    Options format; ///< how to read it there
};

/// For LoRa and its variants, the likeliest first. Without a measured preamble they search the
/// whole input. With `has_headers`, a search has read most of the frames' headers.
std::vector<Candidate> chirp_candidates(const std::optional<Signal>& signal, bool has_headers);

/// For FSK, with each sync word that the bits after its preamble allow.
std::vector<Candidate> fsk_candidates(const Signal& signal);

/// The usual value near a measured one, or else that rounded.
double nominal_bit_rate(double measured);
double nominal_deviation_hz(const Tones& tones);

/// To so many significant digits.
double rounded(double value, int digits);

} // namespace gr::chirphop::survey
