// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/lr_fhss/format.h>
#include <gnuradio/chirphop/waveform.h>

namespace gr::chirphop::lr_fhss {

/// One bit in each element.
using Bits = std::vector<std::uint8_t>;

/// A header block or a payload fragment, with its two guard bits.
struct Hop {
    Bits bits;
    double offset_hz; ///< from the channel's centre
};

CHIRPHOP_API std::vector<Hop> encode(const Format& format, const Bytes& payload);

/// GMSK as an SX126x sends it: 2.8 bit times of plain carrier first, and a dip in the amplitude
/// wherever the frequency changes. Unlike the SX126x, it sends the last bit in full.
CHIRPHOP_API Waveform modulate(const std::vector<Hop>& hops, double rate_hz);

/// Bytes to samples in one call.
CHIRPHOP_API Samples transmit(const Format& format, const Bytes& payload, double rate_hz);

/// Throws std::invalid_argument unless `rate_hz` covers the format's channel.
CHIRPHOP_API void check_rate(const Format& format, double rate_hz);

} // namespace gr::chirphop::lr_fhss
