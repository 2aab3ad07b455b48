// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/transmitter.h>

#include "base/require.h"
#include "dsp/maths.h"
#include "fsk/gfsk.h"

namespace gr::chirphop::fsk {

void check_rate(const Format& format, double rate_hz)
{
    constexpr double max_rate_hz = 1e9;
    format.check();
    require(rate_hz >= format.bw_hz() && rate_hz <= max_rate_hz,
            "a sample rate of {} does not suit this FSK signal: give {} to {}", hertz(rate_hz),
            hertz(format.bw_hz()), hertz(max_rate_hz));
}

Waveform modulate(const Format& format, const Bytes& payload, double rate_hz)
{
    check_rate(format, rate_hz);
    const std::int64_t size = std::llround(airtime_s(format, payload.size()) * rate_hz);
    const GfskPhase phase(symbols_of(packet_of(format, payload)), format.index(), format.bt);
    const double bits_a_sample = format.bit_rate / rate_hz;
    return {size, [=](std::int64_t first, std::size_t count, Sample* out) {
                for (std::int64_t n = first; n < first + static_cast<std::int64_t>(count); ++n)
                    *out++ = n >= 0 && n < size
                                 ? dsp::phasor(phase.at(static_cast<double>(n) * bits_a_sample))
                                 : Sample{};
            }};
}

} // namespace gr::chirphop::fsk
