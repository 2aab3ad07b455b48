// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/sfusion/format.h>
#include <gnuradio/chirphop/waveform.h>

namespace gr::chirphop::sfusion {

/// The bytes to give a LoRa radio that is set to `format.radio()`. With the `down` delimiter, its
/// firmware must also turn the first eight data chirps into down-chirps.
CHIRPHOP_API Bytes chip_payload(const Format& format, const Bytes& payload);

CHIRPHOP_API Waveform modulate(const Format& format, const Bytes& payload, double rate_hz);

} // namespace gr::chirphop::sfusion
