// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/samples.h>

#include <optional>
#include <string>

namespace gr::chirphop {

std::string to_base64(const Bytes& bytes);

/// In either alphabet of RFC 4648, with or without padding. Nothing if it has other characters.
std::optional<Bytes> parse_base64(std::string text);

} // namespace gr::chirphop
