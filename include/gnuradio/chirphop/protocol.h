// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/frame.h>

#include <functional>

namespace gr::chirphop {

/// Reads a good frame's payload, and gives what it says; nothing if the frame is not of this
/// protocol. It sees only the frame record. It may keep state: one thread calls it at a time.
using Protocol = std::function<std::optional<Record>(const Record& frame)>;

/// The frame record, with the key `content` from the first of the protocols that reads it.
CHIRPHOP_API Record record_of(const Frame& frame, const std::vector<Protocol>& protocols);

} // namespace gr::chirphop
