// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/format.h>

#include "base/require.h"
#include "fsk/packet.h"
#include "settings/table.h"

namespace gr::chirphop::fsk {
namespace {

/// Below this, a pulse reaches further than the modulator follows it.
constexpr double min_bt = 0.3;
constexpr double max_bt = 10;

} // namespace

void Format::check() const
{
    table::check("fsk format", *this);
    require(bt == 0 || (bt >= min_bt && bt <= max_bt),
            "a BT of {} is out of range: give {} to {}, or 0 for no filter", bt, min_bt, max_bt);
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
