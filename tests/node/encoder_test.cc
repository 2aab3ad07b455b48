// SPDX-License-Identifier: GPL-3.0-or-later

#include "../../node/chirphop_node.h"

#include <gnuradio/chirphop/sfusion/transmitter.h>
#include <gnuradio/chirphop/spc/code.h>

#include "sim/channel.h"
#include "test.h"

namespace gr::chirphop::test {
namespace {

/// What the library gives, or no bytes where it refuses.
template <typename Encode>
Bytes or_nothing(Encode encode)
{
    try {
        return encode();
    } catch (const std::invalid_argument&) {
        return {};
    }
}

/// The same from a node, which must refuse a byte less of room, and write no more than it says.
template <typename Encode>
Bytes from_node(Encode encode)
{
    constexpr std::uint8_t untouched = 0xA5;
    Bytes out(300, untouched);
    const auto count = static_cast<std::ptrdiff_t>(encode(out.data(), out.size()));
    CHECK(std::all_of(out.begin() + count, out.end(), [](auto byte) { return byte == untouched; }));
    out.resize(count);
    CHECK(count == 0 || encode(nullptr, count - 1) == 0);
    return out;
}

TEST(a_nodes_sfusion_is_the_librarys_for_every_format_and_length)
{
    sim::Random random(1);
    int sent = 0;
    for (std::uint8_t sf = 6; sf <= 13; ++sf)
        for (std::uint8_t fusion = 0; fusion <= 6; ++fusion)
            for (const std::uint8_t interval : {0, 1, 2, 3, 4, 8, 16, 32, 64})
                for (int length = 0; length <= 64; ++length) {
                    const int rate = random.below(4);
                    const Bytes payload = random.bytes(length);
                    sfusion::Format format{sf, fusion, static_cast<lora::CodingRate>(rate)};
                    format.delimiter = sfusion::Delimiter::chip;
                    format.pilot_interval =
                        interval > 0 ? std::optional<int>(interval) : std::nullopt;
                    const chirphop_sfusion own{sf, fusion, static_cast<std::uint8_t>(5 + rate),
                                               interval};
                    const Bytes bytes = from_node([&](std::uint8_t* out, std::size_t room) {
                        return chirphop_sfusion_encode(&own, payload.data(), payload.size(), out,
                                                       room);
                    });
                    CHECK(bytes ==
                          or_nothing([&] { return sfusion::chip_payload(format, payload); }));
                    CHECK_EQUAL(format.preamble(), chirphop_sfusion_preamble(&own));
                    sent += bytes.empty() ? 0 : 1;
                }
    CHECK(sent > 5000);
}

TEST(a_nodes_spc_is_the_librarys_for_every_format_and_length)
{
    sim::Random random(2);
    int sent = 0;
    for (int sf = 4; sf <= 13; ++sf)
        for (const lora::Ldro ldro : {lora::Ldro::off, lora::Ldro::on})
            for (int length = 0; length <= 256; ++length) {
                const Bytes payload = random.bytes(length);
                lora::Format format{sf};
                format.ldro = ldro;
                const Bytes bytes = from_node([&](std::uint8_t* out, std::size_t room) {
                    return chirphop_spc_xor_encode(sf, ldro == lora::Ldro::on ? 1 : 0,
                                                   payload.data(), payload.size(), out, room);
                });
                CHECK(bytes == or_nothing([&] { return spc::chip_payload(format, payload); }));
                sent += bytes.empty() ? 0 : 1;
            }
    CHECK(sent > 3500);
}

} // namespace
} // namespace gr::chirphop::test
