// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// Between AX.25's unnumbered information frames, without their checksum, and LoRa-APRS's text.

#include <gnuradio/chirphop/samples.h>

#include <optional>

namespace gr::chirphop::hosts {

/// Nothing unless the payload is LoRa-APRS's, and its addresses fit AX.25.
std::optional<Bytes> ax25_of(const Bytes& payload);

/// Nothing unless it is an unnumbered information frame with well-formed addresses.
std::optional<Bytes> lora_aprs_of(const Bytes& ax25);

} // namespace gr::chirphop::hosts
