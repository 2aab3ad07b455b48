// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop::app {

// These take the report of inspect_recording().

/// Which frame it is about, and how far that has come.
std::string headline_of(const Record& report);

void print_inspection(const Record& report);

} // namespace gr::chirphop::app
