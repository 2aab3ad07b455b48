// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/fsk/format.h>
#include <gnuradio/chirphop/waveform.h>

namespace gr::chirphop::fsk {

/// Throws std::invalid_argument unless this sample rate holds the signal.
CHIRPHOP_API void check_rate(const Format& format, double rate_hz);

/// The frame at unit amplitude, from the start of its first bit to the end of its last.
CHIRPHOP_API Waveform modulate(const Format& format, const Bytes& payload, double rate_hz);

} // namespace gr::chirphop::fsk
