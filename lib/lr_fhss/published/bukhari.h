// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/lr_fhss/receiver.h>

#include "receiver/channel_receiver.h"

namespace gr::chirphop::lr_fhss::bukhari {

/// What each channel needs for the receiver of Bukhari and Zhang (2023).
std::vector<ChannelRequest> requests(const ReceiverConfig& config);

} // namespace gr::chirphop::lr_fhss::bukhari
