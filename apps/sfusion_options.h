#pragma once

// The options of SFusion and SPC. They also use LoRa's.

#include <gnuradio/chirphop/sfusion/receiver.h>
#include <gnuradio/chirphop/spc/code.h>

#include "options.h"

namespace gr::chirphop::app {

void add_sfusion_format_options(Options& options);
sfusion::Format sfusion_format_from(const Options& options);

/// All but the input and the channels' centres.
sfusion::ReceiverConfig sfusion_receiver_from(const Options& options);

std::optional<spc::Form> spc_from(const Options& options);

/// Null without --spc.
std::shared_ptr<const lora::OuterCode> outer_code_from(const Options& options);

} // namespace gr::chirphop::app
