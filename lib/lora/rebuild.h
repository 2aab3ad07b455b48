// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

#include "receiver/rebuilt_frame.h"

namespace gr::chirphop::lora {

/// Makes a LoRa frame again from its payload, format, time and carrier.
RebuiltFrame rebuild(const Frame& frame, const Sampling& sampling);

/// The same with these symbols, whatever its payload is.
RebuiltFrame rebuild_from(const Frame& frame, const std::vector<int>& symbols,
                          const Sampling& sampling);

} // namespace gr::chirphop::lora
