// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <string>

namespace gr::chirphop::gateway {

/// The gateway's identity, most significant byte first: from 16 hex digits, or from the machine if
/// the text is empty. Throws std::invalid_argument.
Bytes eui_from(std::string text);

} // namespace gr::chirphop::gateway
