// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/soft_pdu.h"

#include "base/require.h"
#include "lora/coding/soft_values.h"
#include "modems/lora.h"

namespace gr::chirphop::blocks {
namespace {

/// More than the longest frame of any modem has.
constexpr std::size_t max_symbols = 2048;

} // namespace

pmt::pmt_t soft_pdu(const lora::SoftFrame& soft)
{
    std::vector<float> values;
    for (const lora::SoftSymbol& symbol : soft.symbols)
        values.insert(values.end(), symbol.begin(), symbol.end());
    return make_pdu(soft.about, pmt::init_f32vector(values.size(), values));
}

lora::SoftFrame soft_frame_in(const pmt::pmt_t& message)
{
    lora::SoftFrame soft{record_in(message), {}};
    lora::Format format;
    format.sf = soft.about.integer("sf");
    format.check();
    const int chips = format.chips();
    if (!pmt::is_f32vector(vector_of(message))) {
        for (const int symbol : symbols_in(message)) {
            require(symbol < chips, "the symbol {} is too large for SF{}", symbol, format.sf);
            soft.symbols.push_back(lora::certain_symbol(symbol, chips));
        }
        return soft;
    }
    const std::vector<float> values = pmt::f32vector_elements(vector_of(message));
    require(values.size() % chips == 0, "at SF{} each symbol needs {} soft values", format.sf,
            chips);
    for (auto first = values.begin(); first != values.end(); first += chips)
        soft.symbols.emplace_back(first, first + chips);
    return soft;
}

pmt::pmt_t symbols_pdu(const std::vector<int>& symbols, const lora::Format& format,
                       const pmt::pmt_t& metadata)
{
    Record about{{"sf", std::int64_t{format.sf}}, {"bw_hz", format.bw_hz}};
    about.update(lora::tx_keys_of(format));
    const std::vector<std::uint16_t> values(symbols.begin(), symbols.end());
    return make_pdu(about, pmt::init_u16vector(values.size(), values), metadata);
}

std::vector<int> symbols_in(const pmt::pmt_t& message)
{
    require(pmt::is_u16vector(vector_of(message)),
            "the message holds no symbols: send a PDU of u16");
    const std::vector<std::uint16_t> values = pmt::u16vector_elements(vector_of(message));
    require(values.size() <= max_symbols, "a frame has at most {} symbols", max_symbols);
    return {values.begin(), values.end()};
}

lora::Format format_in(const pmt::pmt_t& message, lora::Format format)
{
    const Record keys = record_in(message);
    format.sf = keys.integer("tx_sf", format.sf);
    format.bw_hz = keys.number("tx_bw_hz", format.bw_hz);
    format.cr = from_name<lora::CodingRate>(keys.text("tx_cr", name_of(format.cr)));
    format.implicit_header = keys.flag("tx_implicit_header", format.implicit_header);
    format.crc = keys.flag("tx_crc", format.crc);
    format.ldro = from_name<lora::Ldro>(keys.text("tx_ldro", name_of(format.ldro)));
    format.preamble = keys.integer("tx_preamble", format.preamble);
    format.sync_word = keys.integer("tx_sync_word", format.sync_word);
    format.invert_iq = keys.flag("tx_invert_iq", format.invert_iq);
    format.sf6_form = from_name<lora::Sf6Form>(keys.text("tx_sf6_form", name_of(format.sf6_form)));
    format.ideal_chirp = keys.flag("tx_ideal_chirp", format.ideal_chirp);
    return format;
}

} // namespace gr::chirphop::blocks
