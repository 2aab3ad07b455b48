// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"

namespace gr::chirphop::protocols::meshcore {

/// The MeshCore mesh network.
Entry entry();

/// A flooded text on the public channel, which has passed the repeaters with these hashes.
Bytes public_text(const Bytes& repeaters, std::uint32_t unix_s, const std::string& text);

} // namespace gr::chirphop::protocols::meshcore
