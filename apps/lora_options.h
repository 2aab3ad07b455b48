#pragma once

// The LoRa options that several subcommands share.

#include <gnuradio/chirphop/lora/config.h>

#include "options.h"

namespace gr::chirphop::app {

/// All that shapes a transmitted frame.
void add_format_options(Options& options);
lora::Format format_from(const Options& options);

/// What to listen for.
void add_listening_options(Options& options);
lora::Channel channel_from(const Options& options, double freq_hz);
void apply_listening_options(const Options& options, lora::ReceiverConfig& config);

/// How to receive it.
void add_strategy_options(Options& options);
bool is_perfect_sync(const Options& options);
void apply_strategy_options(const Options& options, lora::ReceiverConfig& config);

} // namespace gr::chirphop::app
