// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/settings.h>

namespace gr::chirphop::lora {

/// Whether a simulated receiver is to be told the truth.
bool is_perfect_sync(const Settings& settings);

/// Only how to receive: nothing about the frames to expect but their outer code.
ReceiverConfig strategy_from(const Settings& settings);

} // namespace gr::chirphop::lora
