// SPDX-License-Identifier: GPL-3.0-or-later

#include "protocols/lorawan/packet.h"

#include "protocols/lorawan/security.h"
#include "text/text.h"

#include <array>

namespace gr::chirphop::protocols::lorawan {

Type type_of(const Bytes& packet)
{
    const std::int64_t mhdr = ByteReader(packet).number(1);
    const auto type = static_cast<Type>(bits(mhdr, 5, 3));
    expect(type == Type::proprietary || bits(mhdr, 0, 2) == 0,
           "its major version is not LoRaWAN 1");
    return type;
}

Signed::Signed(const Bytes& packet)
{
    expect(packet.size() > mic_bytes, "it ends too early");
    expect(packet.size() <= 255, "it is longer than 255 bytes");
    ByteReader reader(packet);
    message = reader.bytes(packet.size() - mic_bytes);
    mic = reader.rest();
}

DataFrame::DataFrame(const Bytes& packet) : Signed(packet)
{
    const Type type = type_of(packet);
    is_downlink = type == Type::unconfirmed_down || type == Type::confirmed_down;
    is_confirmed = type == Type::confirmed_up || type == Type::confirmed_down;
    ByteReader reader(message);
    reader.bytes(1);
    dev_addr = reader.bytes(4);
    fctrl = reader.number(1);
    fcnt = static_cast<std::uint16_t>(reader.number(2));
    fopts = reader.bytes(bits(fctrl, 0, 4));
    if (reader.left() > 0)
        fport = reader.number(1);
    frm_payload = reader.rest();
}

std::optional<std::int64_t> net_id_of(const Bytes& dev_addr)
{
    // For each type, which is the count of leading ones: LoRaWAN Backend Interfaces 1.1.
    constexpr std::array nwk_id_bits{6, 6, 9, 11, 12, 13, 15, 17};
    const std::int64_t address = ByteReader(dev_addr).number(4);
    for (int type = 0; type < static_cast<int>(nwk_id_bits.size()); ++type)
        if (!bit(address, 31 - type))
            return type << 21 | bits(address, 31 - type - nwk_id_bits[type], nwk_id_bits[type]);
    return std::nullopt;
}

std::string identifier(const Bytes& on_air) { return to_hex(reversed(on_air)); }

} // namespace gr::chirphop::protocols::lorawan
