// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include "protocols/entry.h"

namespace gr::chirphop::protocols::meshcore {

/// The MeshCore mesh network.
Entry entry();

} // namespace gr::chirphop::protocols::meshcore
