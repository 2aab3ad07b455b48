// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// The message in which a gateway shares a failed frame, as docs/combining.md gives it.

#include <gnuradio/chirphop/output.h>

#include "receiver/combiner.h"

namespace gr::chirphop {

constexpr int copy_message_version = 1;
constexpr std::size_t max_copy_message_bytes = 1 << 16;

/// The codes of all the modems, with their defaults.
const CopyCodes& all_copy_codes();

/// The frame's record and its pruned soft values. Its key `topic` is the end of its topic.
Record copy_message(const Frame& copy);

struct SharedCopy {
    Frame frame;
    std::string site; ///< the gateway's EUI, in hex
};

/// Throws std::invalid_argument, with text that is safe to print.
SharedCopy parse_copy_message(const std::string& text);

/// Publishes such messages as this site's, under the configuration's topic.
Output copy_output(const MqttConfig& config, const std::string& site);

} // namespace gr::chirphop
