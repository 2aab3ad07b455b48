// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The outputs that a user's settings choose.

#include <gnuradio/chirphop/output.h>

namespace gr::chirphop {

OutputsConfig outputs_from(const Settings& settings);

/// Refuses files that would be written over one of the `inputs`, over a file that the settings
/// name to be read, or over each other. `written` are the keywords that name them.
void refuse_overwriting(const Settings& settings, std::vector<std::string> inputs,
                        const std::vector<std::string>& written = {"jsonl", "pcap", "history",
                                                                   "kiss_file"});

} // namespace gr::chirphop
