// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lora/config.h>

#include "lora/published/paper.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::lora {

/// What each channel needs for the published receiver that `config` names. A simulation may give it
/// the `truth` about its one frame, which it then neither detects nor synchronises to.
std::vector<ChannelRequest> paper_requests(const ReceiverConfig& config,
                                           std::optional<Timing> truth = {});

/// Throws std::invalid_argument for what that receiver cannot do.
void check_paper_receiver(const ReceiverConfig& config);

} // namespace gr::chirphop::lora
