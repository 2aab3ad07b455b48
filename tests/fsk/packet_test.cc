// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/fsk/settings.h>
#include <gnuradio/chirphop/modem.h>

#include "fsk/crc.h"
#include "fsk/packet.h"
#include "test.h"
#include "text/text.h"

namespace gr::chirphop::fsk {
namespace {

TEST(the_whitening_is_pn9_with_the_first_bit_highest)
{
    CHECK_EQUAL("ff87b859b7a1cc24575e4b9c0ee9ea50", to_hex(whiten({}, Bytes(16))));
}

TEST(ibms_whitening_has_the_first_bit_lowest)
{
    // As in Texas Instruments' CC112x user's guide, table 24.
    const Format format = format_from(TextSettings{{"whitening", "ibm"}});
    CHECK_EQUAL("ffe11d9a", to_hex(whiten(format, Bytes(4))));
}

TEST(each_crc_has_its_check_value)
{
    const auto check_value = [](const TextSettings& settings) {
        const Bytes digits{'1', '2', '3', '4', '5', '6', '7', '8', '9'};
        return to_hex(crc_code_of(format_from(settings)).of(digits));
    };
    // The catalogue of CRCs calls them CMS, AUG-CCITT, XMODEM, SMBUS and SAE-J1850.
    CHECK_EQUAL("aee7", check_value({{"crc-type", "ibm"}}));
    CHECK_EQUAL("e5cc", check_value({{"crc-type", "2-byte"}}));
    CHECK_EQUAL("31c3", check_value({{"crc-type", "2-byte"}, {"crc-seed", "0"}}));
    CHECK_EQUAL(
        "f4", check_value({{"crc-type", "1-byte"}, {"crc-polynomial", "0x07"}, {"crc-seed", "0"}}));
    CHECK_EQUAL("4b", check_value({{"crc-type", "1-byte-inverted"},
                                   {"crc-polynomial", "0x1d"},
                                   {"crc-seed", "0xffff"}}));
    CHECK_EQUAL("", check_value({{"no-crc", ""}}));
}

TEST(the_preamble_alternates_on_into_the_sync_word_unless_that_hides_it)
{
    const auto head = [](const char* word) {
        const Format format = format_from(TextSettings{{"sync-word", word},
                                                       {"preamble", "2"},
                                                       {"fixed-length", "1"},
                                                       {"whitening", "off"},
                                                       {"no-crc", ""}});
        return to_hex(packet_of(format, {7}));
    };
    CHECK_EQUAL("aaaac194c107", head("0xC194C1"));
    CHECK_EQUAL("5555001207", head("0x0012"));
    CHECK_EQUAL("5555aa07", head("0xaa"));
}

TEST(the_crc_is_the_inverse_of_aug_ccitt)
{
    // That CRC's check value is 0xE5CC.
    CHECK_EQUAL("1a33", to_hex(crc_code_of({}).of({'1', '2', '3', '4', '5', '6', '7', '8', '9'})));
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
    CHECK_REFUSED("1 to 8 bytes, not 9", with("sync-word", "0x010203040506070809"));
    for (const char* word : {"1212", "0x123", "0x12g4", ""})
        CHECK_REFUSED("as in 0x2dd4", with("sync-word", word));
    CHECK_REFUSED("not reflected", with("crc-polynomial", "0x8408"));
    CHECK_REFUSED("0x00 to 0x1ff", with("whitening-seed", "0x200"));
    CHECK_REFUSED("the fixed length is 8", with("fixed-length", "8").airtime_s(7));
    CHECK_REFUSED("give 125 kHz", with("bt", "1").modulate({}, 100e3));
}

} // namespace
} // namespace gr::chirphop::fsk
