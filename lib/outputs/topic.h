// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/record.h>

namespace gr::chirphop {

/// Any text as one level of an MQTT topic: what could mean more than that is escaped as in a URL.
std::string topic_level(const std::string& text);

/// Replaces each {KEY} and {content.KEY} by its value, or by "none".
std::string topic_for(const std::string& pattern, const Record& frame);

} // namespace gr::chirphop
