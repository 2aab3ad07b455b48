// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Which of a Listening's channels an input holds.

#include <gnuradio/chirphop/multi_receiver.h>
#include <gnuradio/chirphop/tuning.h>

namespace gr::chirphop {

/// DC stays this far from a channel's edge, for the transmitters' crystals.
constexpr double dc_guard_hz = 20e3;

/// Every modem's channels, in the modems' order.
std::vector<ChannelBand> bands_of(const Listening& listening);

/// Takes out, and returns, the channels that the input does not hold. A modem goes with its last
/// channel.
std::vector<ChannelBand> remove_uncovered(Listening& listening);

/// As in "868.1 MHz (125 kHz), 868.3 MHz (250 kHz)".
std::string names_of(const std::vector<ChannelBand>& bands);

} // namespace gr::chirphop
