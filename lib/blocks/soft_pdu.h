// SPDX-License-Identifier: GPL-3.0-or-later

#pragma once

// PDUs of LoRa symbols, and the transmitter's `tx_` keys.

#include "blocks/pdu.h"
#include "lora/stages.h"

namespace gr::chirphop::blocks {

/// The soft values of all symbols, one after another, as f32.
pmt::pmt_t soft_pdu(const lora::SoftFrame& soft);

/// From such a PDU, or from one of symbols, which count as certain.
lora::SoftFrame soft_frame_in(const pmt::pmt_t& message);

/// Symbols as u16, with the format that they are for.
pmt::pmt_t symbols_pdu(const std::vector<int>& symbols, const lora::Format& format,
                       const pmt::pmt_t& metadata);
std::vector<int> symbols_in(const pmt::pmt_t& message);

/// `format`, with what a message's `tx_` keys override.
lora::Format format_in(const pmt::pmt_t& message, lora::Format format);

} // namespace gr::chirphop::blocks
