// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"

namespace gr::chirphop::protocols::meshtastic {

constexpr int sync_word = 0x2B;

/// The Meshtastic mesh network.
Entry entry();

} // namespace gr::chirphop::protocols::meshtastic
