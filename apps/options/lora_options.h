// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The LoRa options that several subcommands share.

#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/spc/code.h>

#include "options/options.h"

namespace gr::chirphop::app {

/// All that shapes a transmitted frame.
void add_lora_format_options(Options& options);
lora::Format lora_format_from(const Options& options);

/// What to listen for.
void add_lora_listening_options(Options& options);

lora::Channel lora_channel_from(const Options& options);

/// All but the input and the channels' centres, strategy included.
lora::ReceiverConfig lora_receiver_from(const Options& options);

/// How to receive it.
void add_strategy_options(Options& options);
bool is_perfect_sync(const Options& options);
void apply_strategy_options(const Options& options, lora::ReceiverConfig& config);

std::optional<spc::Form> spc_from(const Options& options);

/// Null without --spc.
std::shared_ptr<const lora::OuterCode> outer_code_from(const Options& options);

} // namespace gr::chirphop::app
