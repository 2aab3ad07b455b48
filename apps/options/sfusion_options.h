// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The options of SFusion. It also uses LoRa's.

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "options/options.h"

namespace gr::chirphop::app {

void add_sfusion_format_options(Options& options);
sfusion::Format sfusion_format_from(const Options& options);

/// All but the input and the channels' centres.
sfusion::ReceiverConfig sfusion_receiver_from(const Options& options);

} // namespace gr::chirphop::app
