// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"

namespace gr::chirphop::protocols::aprs {

/// The radio amateurs' Automatic Packet Reporting System, as it is sent over LoRa.
Entry entry();

} // namespace gr::chirphop::protocols::aprs
