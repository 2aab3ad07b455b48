// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/api.h>
#include <gnuradio/chirphop/lora/format.h>
#include <gnuradio/chirphop/waveform.h>

namespace gr::chirphop::lora {

/// The data symbols of a frame: cyclic shifts, 0 to N - 1, on the transceivers' own time grid. The
/// papers and other receivers, which use a grid one chip later, show each of them as one more.
CHIRPHOP_API std::vector<int> encode(const Format& format, const Bytes& payload);

/// The frame as Semtech's transceivers send it, at any sample rate from the bandwidth up. The phase
/// is continuous, and the amplitude is 1 but for a ramp of four chips at each end.
CHIRPHOP_API Waveform modulate(const Format& format, const std::vector<int>& symbols,
                               double rate_hz);

/// Bytes to samples in one call.
CHIRPHOP_API Samples transmit(const Format& format, const Bytes& payload, double rate_hz);

/// Throws std::invalid_argument unless `rate_hz` can carry the format.
CHIRPHOP_API void check_rate(const Format& format, double rate_hz);

} // namespace gr::chirphop::lora
