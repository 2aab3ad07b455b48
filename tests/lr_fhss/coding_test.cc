// SPDX-License-Identifier: GPL-3.0-or-later

#include "lr_fhss/coding/coding.h"

#include "sim/channel.h"
#include "test.h"
#include "text/text.h"

namespace gr::chirphop::lr_fhss {
namespace {

std::string hex_of(Bits bits)
{
    Bytes bytes((bits.size() + 7) / 8);
    for (std::size_t bit = 0; bit < bits.size(); ++bit)
        bytes[bit / 8] |= bits[bit] << (7 - bit % 8);
    return to_hex(bytes);
}

TEST(a_header_has_its_published_bits_and_reads_back)
{
    Format format = data_rate("EU868 DR9");
    format.hop_sequence_id = 77;
    const Bits message = header_message({format, 2, 1});
    CHECK_EQUAL("020e44d4aa", hex_of(message));
    CHECK_EQUAL("6c0dace1ea865f2d67bb", hex_of(header_code().encode(message)));
    CHECK_EQUAL(77, parse_header(message).value().format.hop_sequence_id);
    for (std::size_t bit = 0; bit < message.size(); ++bit) {
        Bits spoilt = message;
        spoilt[bit] ^= 1;
        CHECK(!parse_header(spoilt));
    }
}

TEST(both_codes_correct_errors_and_fill_erasures)
{
    sim::Random random(1);
    for (int trial = 0; trial < 100; ++trial) {
        const bool is_header = trial % 2 == 0;
        const ConvolutionalCode& code = is_header ? header_code() : payload_code();
        const Bits message = is_header ? bits_of(random.below(1 << 30), 32)
                                       : payload_message(random.bytes(1 + trial));
        const Bits coded = code.encode(message);
        SoftBits soft;
        for (const std::uint8_t bit : coded)
            soft.push_back(bit != 0 ? 2 : -2);
        const int erased = random.below(static_cast<int>(soft.size()));
        soft[random.below(static_cast<int>(soft.size()))] *= -1;
        soft[trial % 3] *= -1;
        soft[erased] = 0;
        const ConvolutionalCode::Decoded decoded = code.decode(soft);
        CHECK(hard_bits(decoded.message) == message);
        CHECK_EQUAL(coded[erased], hard_bits(decoded.extrinsic)[erased]);
    }
}

TEST(limits_are_the_chips)
{
    CHECK_EQUAL(189, (Format{CodingRate::cr5_6, 1}.max_payload_bytes()));
    CHECK_EQUAL(142, (Format{CodingRate::cr2_3, 2}.max_payload_bytes()));
    CHECK_EQUAL(60, (Format{CodingRate::cr1_3, 4}.max_payload_bytes()));
    CHECK_NEAR(289 / bit_rate, airtime_s(data_rate("9"), 2), 1e-9);
    CHECK_REFUSED("1 to 65", encode({}, Bytes(66)));
    CHECK_REFUSED("1 to 65", encode({}, {}));
    CHECK_REFUSED("723 kHz", encode({CodingRate::cr1_3, 3, Grid::wide}, {1}));
    CHECK_REFUSED("137k", exact_width_hz(125e3));
    CHECK_REFUSED("US915", data_rate("US915 DR8"));
    CHECK_REFUSED("does not cover", transmit({}, {1}, 125e3));
}

} // namespace
} // namespace gr::chirphop::lr_fhss
