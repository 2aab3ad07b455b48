// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/format.h>

#include "base/require.h"
#include "lora/chirp.h"
#include "lora/coding/coding.h"
#include "settings/table.h"

namespace gr::chirphop::lora {

void Format::check() const
{
    table::check("lora frame", *this);
    require(sf != 6 || sf6_form == Sf6Form::sx126x || implicit_header,
            "the SX127x's SF6 has no explicit header: choose an implicit one");
    require(cr != CodingRate::cr4_4 || implicit_header,
            "no header can announce the coding rate 4/4: choose an implicit one");
    require(
        !long_interleaver ||
            (implicit_header && !crc && (cr == CodingRate::cr4_6 || cr == CodingRate::cr4_8)),
        "the long interleaver is known only with an implicit header, no CRC, and CR 4/6 or 4/8");
}

bool Format::uses_ldro() const
{
    // The SX128x's bandwidths are multiples of 203125 Hz; it goes by the SF alone.
    const bool by_rule = std::fmod(bw_hz, 203125) == 0 ? sf >= 11 : sf >= 7 && symbol_s() >= 16e-3;
    return ldro == Ldro::automatic ? by_rule : ldro == Ldro::on;
}

double airtime_s(const Format& format, std::size_t payload_bytes)
{
    format.check();
    const int symbols = symbol_count(format, static_cast<int>(payload_bytes));
    return (format.preamble + 4.25 + extra_chirps(format) + symbols) * format.symbol_s();
}

double exact_bandwidth_hz(double bw_hz)
{
    // Covers the data sheets' rounded labels, such as 7.8 kHz for 7812.5 Hz.
    constexpr double label_tolerance = 0.003;
    for (const double exact : {125e3 / 16, 125e3 / 12, 125e3 / 8, 125e3 / 6, 125e3 / 4, 125e3 / 3,
                               203125.0, 406250.0, 812500.0})
        if (std::abs(bw_hz / exact - 1) < label_tolerance)
            return exact;
    return bw_hz;
}

} // namespace gr::chirphop::lora
