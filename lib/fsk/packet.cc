// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/packet.h"

#include <boost/crc.hpp>

namespace gr::chirphop::fsk {

Symbols symbols_of(const Bytes& bytes)
{
    Symbols symbols;
    symbols.reserve(8 * bytes.size());
    for (const std::uint8_t byte : bytes)
        for (int bit = 7; bit >= 0; --bit)
            symbols.push_back((byte >> bit & 1) != 0 ? 1 : -1);
    return symbols;
}

Bytes bytes_of(const Symbols& symbols, std::size_t first)
{
    Bytes bytes((symbols.size() - first) / 8);
    for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit)
        if (symbols[first + bit] > 0)
            bytes[bit / 8] |= 0x80 >> bit % 8;
    return bytes;
}

Bytes head_of(Preamble preamble, int preamble_bytes)
{
    Bytes head{0xC1, 0x94, 0xC1};
    head.insert(head.begin(), preamble_bytes, static_cast<std::uint8_t>(preamble));
    return head;
}

Bytes whiten_pn9(Bytes bytes)
{
    unsigned state = 0x1FF;
    for (std::uint8_t& byte : bytes)
        for (int bit = 7; bit >= 0; --bit) {
            byte ^= (state & 1) << bit;
            state = state >> 1 | ((state ^ state >> 5) & 1) << 8;
        }
    return bytes;
}

std::uint16_t crc_of(const Bytes& bytes)
{
    boost::crc_optimal<16, 0x1021, 0x1D0F, 0xFFFF> crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

Bytes body_of(const Format& format, const Bytes& payload)
{
    Bytes body = payload;
    body.insert(body.begin(), static_cast<std::uint8_t>(payload.size()));
    if (format.crc) {
        const std::uint16_t crc = crc_of(body);
        body.push_back(crc >> 8);
        body.push_back(crc & 0xFF);
    }
    return body;
}

Bytes packet_of(const Format& format, const Bytes& payload)
{
    Bytes packet = head_of(Preamble::ends_in_zero, format.preamble);
    const Bytes body = whiten_pn9(body_of(format, payload));
    packet.insert(packet.end(), body.begin(), body.end());
    return packet;
}

Record keys_of(const Format& format)
{
    return {{"modem", std::string("fsk")},
            {"bit_rate", std::int64_t{format.bit_rate}},
            {"deviation_hz", format.deviation_hz}};
}

} // namespace gr::chirphop::fsk
