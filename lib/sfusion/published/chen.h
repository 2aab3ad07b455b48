// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/sfusion/receiver.h>

#include "lora/published/paper.h"
#include "receiver/channel_receiver.h"

namespace gr::chirphop::sfusion::chen {

/// What each channel needs for the receiver of Chen et al. (2025). A simulation may give it the
/// `truth` about its one frame, which stands in for the detection and the mask.
std::vector<ChannelRequest> requests(const ReceiverConfig& config,
                                     std::optional<lora::Timing> truth = {});

} // namespace gr::chirphop::sfusion::chen
