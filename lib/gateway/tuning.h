// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/gateway/source.h>
#include <gnuradio/chirphop/multi_receiver.h>

namespace gr::chirphop::gateway {

/// Every modem's channels, in the modems' order.
std::vector<Span> spans_of(const Listening& listening);

/// The lowest of a radio's rates, and the centre, that cover the most channels well within its
/// filter and then keep DC off the most. Optional channels count only after that.
Tuning choose_tuning(const std::vector<Span>& spans, std::vector<double> rates_hz,
                     std::optional<double> center_hz);

/// Takes out, and returns, the channels that the samples do not hold.
std::vector<Span> remove_uncovered(Listening& listening, const Tuning& tuning);

/// As in "868.1 MHz (125 kHz), 868.3 MHz (250 kHz)".
std::string names_of(const std::vector<Span>& spans);

} // namespace gr::chirphop::gateway
