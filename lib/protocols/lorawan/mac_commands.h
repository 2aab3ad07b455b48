// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::protocols::lorawan {

/// A record for each MAC command, with its `name`, its fields, and its `data`. One that is unknown
/// or cut short has no known length, so it is named `unknown` and takes all the rest. One that may
/// hold a key has no `data`.
std::vector<Record> mac_commands_in(const Bytes& bytes, bool is_downlink);

} // namespace gr::chirphop::protocols::lorawan
