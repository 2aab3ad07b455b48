// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/format.h>

#include "base/require.h"
#include "fsk/crc.h"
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
    require(!sync_word.empty() && sync_word.size() <= max_sync_bytes,
            "an FSK sync word has 1 to {} bytes, not {}", max_sync_bytes, sync_word.size());
    require(crc_code_of(*this).polynomial % 2 == 1,
            "a CRC's polynomial is an odd number: write it without its highest term and not "
            "reflected, as in 0x1021");
}

double airtime_s(const Format& format, std::size_t payload_bytes)
{
    format.check();
    if (format.fixed_length)
        require(payload_bytes == static_cast<std::size_t>(*format.fixed_length),
                "the fixed length is {} bytes, and a payload of {} does not have it",
                *format.fixed_length, payload_bytes);
    else
        require(payload_bytes <= max_payload_bytes,
                "an FSK frame carries at most {} bytes, not {}, unless its length is fixed",
                max_payload_bytes, payload_bytes);
    const int bytes = format.preamble + static_cast<int>(format.sync_word.size()) +
                      body_bytes(format, static_cast<int>(payload_bytes));
    return 8.0 * bytes / format.bit_rate;
}

} // namespace gr::chirphop::fsk
