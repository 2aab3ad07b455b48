// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The LR-FHSS options that several subcommands share. --bw, --cr, --sync-word, --demod and
// --no-cancellation are declared with LoRa's.

#include <gnuradio/chirphop/lr_fhss/receiver.h>

#include "options/options.h"

namespace gr::chirphop::app {

void add_lr_fhss_format_options(Options& options);
lr_fhss::Format lr_fhss_format_from(const Options& options);

void add_lr_fhss_listening_options(Options& options);
void add_lr_fhss_strategy_options(Options& options);

/// All but the input and the channels' centres. The options shared with LoRa count only if
/// `is_alone`.
lr_fhss::ReceiverConfig lr_fhss_receiver_from(const Options& options, bool is_alone);

} // namespace gr::chirphop::app
