// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/format.h>

#include "base/require.h"
#include "fsk/packet.h"

namespace gr::chirphop::fsk {
namespace {

// The ranges of an SX126x.
constexpr int min_bit_rate = 600;
constexpr int max_bit_rate = 300000;
constexpr double max_deviation_hz = 200e3;
constexpr int max_preamble = 8191;
/// Below this, a pulse reaches further than the modulator follows it.
constexpr double min_bt = 0.3;
constexpr double max_bt = 10;

} // namespace

void Format::check() const
{
    require(bit_rate >= min_bit_rate && bit_rate <= max_bit_rate,
            "a bit rate of {} is out of range: give {} to {}", bit_rate, min_bit_rate,
            max_bit_rate);
    require(deviation_hz > 0 && deviation_hz <= max_deviation_hz,
            "a deviation of {} is out of range: give more than 0, and up to {}",
            hertz(deviation_hz), hertz(max_deviation_hz));
    require(bt == 0 || (bt >= min_bt && bt <= max_bt),
            "a BT of {} is out of range: give {} to {}, or 0 for no filter", bt, min_bt, max_bt);
    require(preamble >= min_preamble && preamble <= max_preamble,
            "an FSK preamble of {} bytes is out of range: give {} to {}", preamble, min_preamble,
            max_preamble);
}

double airtime_s(const Format& format, std::size_t payload_bytes)
{
    format.check();
    require(payload_bytes <= max_payload_bytes, "an FSK frame carries at most {} bytes, not {}",
            max_payload_bytes, payload_bytes);
    const int bytes =
        format.preamble + sync_bytes + body_bytes(format, static_cast<int>(payload_bytes));
    return 8.0 * bytes / format.bit_rate;
}

} // namespace gr::chirphop::fsk
