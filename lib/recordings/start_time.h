// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// When a recording was made, as its header or its name says.

#include "recordings/container.h"
#include "recordings/timeline.h"

namespace gr::chirphop {

/// From the user's start time, or else the headers' times, or else the time in the name. `notes`
/// gets where it came from and what was assumed. No time, however bad, is an error.
Timeline timeline_of(const Container& container, const Metadata& given, std::size_t sample_bytes,
                     double rate_hz, std::vector<std::string>& notes);

} // namespace gr::chirphop
