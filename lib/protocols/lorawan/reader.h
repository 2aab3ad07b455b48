// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"

namespace gr::chirphop::protocols::lorawan {

constexpr int sync_word = 0x34;

/// LoRaWAN 1.0 and 1.1.
Entry entry();

} // namespace gr::chirphop::protocols::lorawan
