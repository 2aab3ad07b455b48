// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/modem.h>

#include "fsk/packet.h"
#include "test.h"
#include "text/text.h"

namespace gr::chirphop::fsk {
namespace {

TEST(the_whitening_is_pn9_with_the_first_bit_highest)
{
    CHECK_EQUAL("ff87b859b7a1cc24575e4b9c0ee9ea50", to_hex(whiten_pn9(Bytes(16))));
}

TEST(the_crc_is_the_inverse_of_aug_ccitt)
{
    // That CRC's check value is 0xE5CC.
    CHECK_EQUAL(0x1A33, crc_of({'1', '2', '3', '4', '5', '6', '7', '8', '9'}));
}

TEST(a_downlinks_settings_give_its_airtime_and_width)
{
    const std::string name = "fsk";
    const Modem& modem = modem_named(name);
    const Transmitter usual = modem.transmitter(
        TextSettings{{"bit-rate", "50000"}, {"deviation", "25000"}, {"preamble", "5"}});
    CHECK_EQUAL(125e3, usual.bw_hz);
    CHECK_NEAR((5 + 3 + 1 + 12 + 2) * 160e-6, usual.airtime_s(12), 1e-12);
    CHECK_EQUAL(3680, usual.modulate(Bytes(12), 1e6).size());
    const Transmitter bare = modem.transmitter(TextSettings{{"no-crc", ""}, {"preamble", "3"}});
    CHECK_NEAR((3 + 3 + 1 + 12) * 160e-6, bare.airtime_s(12), 1e-12);
}

TEST(what_cannot_be_sent_is_refused)
{
    const auto with = [](const char* option, const char* value) {
        return modem_named("fsk").transmitter(TextSettings{{option, value}});
    };
    CHECK_REFUSED("600 to 300000", with("bit-rate", "0"));
    CHECK_REFUSED("whole number", with("bit-rate", "1200.5"));
    CHECK_REFUSED("at most 200e3 Hz", with("deviation", "-1"));
    CHECK_REFUSED("2 to 8191", with("preamble", "1"));
    CHECK_REFUSED("0 for no filter", with("bt", "0.1"));
    CHECK_REFUSED("at most 255 bytes", with("bt", "1").airtime_s(256));
    CHECK_REFUSED("give 125 kHz", with("bt", "1").modulate({}, 100e3));
}

} // namespace
} // namespace gr::chirphop::fsk
