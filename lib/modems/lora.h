// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

#include <gnuradio/chirphop/modem.h>
#include <gnuradio/chirphop/spc/code.h>

namespace gr::chirphop::lora {

/// This modem's entry in the list.
Modem modem();

/// For a format that does not come from a user's settings, such as a downlink's.
Transmitter transmitter_for(const Format& format, std::optional<spc::Form> parity = {});

/// The keys with which a PDU sets a transmitter block to a format.
Record tx_keys_of(const Format& format);

/// What Transmitter::for_transceiver gives: the transceiver's settings, with its CRC off.
Record transceiver_recipe(const Format& radio, const Bytes& payload);

} // namespace gr::chirphop::lora
