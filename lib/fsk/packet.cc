// SPDX-License-Identifier: GPL-3.0-or-later

#include "fsk/packet.h"

#include "fsk/crc.h"

namespace gr::chirphop::fsk {

int body_bytes(const Format& format, int payload_bytes)
{
    return length_bytes(format) + payload_bytes + crc_code_of(format).bytes;
}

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

Bytes head_of(const Format& format, Preamble preamble, int preamble_bytes)
{
    Bytes head = format.sync_word;
    head.insert(head.begin(), preamble_bytes, static_cast<std::uint8_t>(preamble));
    return head;
}

bool hides_sync_word(const Format& format, Preamble preamble)
{
    return format.sync_word == Bytes(format.sync_word.size(), static_cast<std::uint8_t>(preamble));
}

Bytes whiten(const Format& format, Bytes bytes)
{
    if (format.whitening == Whitening::off)
        return bytes;
    unsigned state = format.whitening_seed;
    for (std::uint8_t& byte : bytes)
        for (int step = 0; step < 8; ++step) {
            byte ^= (state & 1) << (format.whitening == Whitening::ibm ? step : 7 - step);
            state = state >> 1 | ((state ^ state >> 5) & 1) << 8;
        }
    return bytes;
}

Bytes body_of(const Format& format, const Bytes& payload)
{
    Bytes body = payload;
    body.insert(body.begin(), length_bytes(format), static_cast<std::uint8_t>(payload.size()));
    const Bytes crc = crc_code_of(format).of(body);
    body.insert(body.end(), crc.begin(), crc.end());
    return body;
}

Bytes packet_of(const Format& format, const Bytes& payload)
{
    // The bits alternate on into the sync word, whose start can then not be seen too early.
    const bool starts_with_one = (format.sync_word.front() & 0x80) != 0;
    const auto [usual, other] = starts_with_one
                                    ? std::pair{Preamble::ends_in_zero, Preamble::ends_in_one}
                                    : std::pair{Preamble::ends_in_one, Preamble::ends_in_zero};
    const Preamble preamble = hides_sync_word(format, usual) ? other : usual;
    Bytes packet = head_of(format, preamble, format.preamble);
    const Bytes body = whiten(format, body_of(format, payload));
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
