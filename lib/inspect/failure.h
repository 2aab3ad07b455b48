// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/frame.h>

namespace gr::chirphop::inspect {

/// Why a frame has failed, in a sentence. `measured` has its `envelope`, and its `matched` if there
/// is one.
std::string reason_for_failure(const Frame& frame, bool has_header, const Record& measured);

} // namespace gr::chirphop::inspect
