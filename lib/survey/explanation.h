// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "survey/attempt.h"

namespace gr::chirphop::survey {

/// The signal's kind, level, width, place and duration, in a line.
std::string description_of(const Signal& signal);

/// Why no option can make this signal decode, if its shape alone tells.
std::optional<std::string> obstacle_in(const Signal& signal, double rate_hz);

/// How far a search came with frames that no other options have decoded. Nothing if it has seen
/// none. `signal` is the input's strongest.
std::optional<std::string> failure_in(const Outcome& search, const std::optional<Signal>& signal);

} // namespace gr::chirphop::survey
