// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "sfusion/sync/acquisition.h"

namespace gr::chirphop::sfusion {

/// Demodulates and decodes a frame whose samples have all come. Times are in the channel's view.
Frame read_frame(AcquiredFrame& acquired, std::deque<lora::Baseband>& inputs,
                 const ReceiverConfig& config);

/// The frame of a reading, in the channel's view, with the levels of its first demodulator.
Frame describe(const AcquiredFrame& acquired, const lora::Decoded& decoded);

} // namespace gr::chirphop::sfusion
