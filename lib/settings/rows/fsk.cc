// SPDX-License-Identifier: GPL-3.0-or-later

// The settings of FSK. The defaults are LoRaWAN's, and the ranges are the transceivers'.

#include "settings/table.h"

#include <gnuradio/chirphop/fsk/format.h>

namespace gr::chirphop::table {
namespace {

/// What the two ends must agree on, besides the keying.
Rows fsk_framing()
{
    using fsk::Format;
    return on_tab(
        "Framing",
        {Row(Type::text, "sync_word", "Sync word",
             "The 1 to 8 bytes that mark a frame's start, as 0x and two hex digits for each.")
             .by_default(std::string("0xc194c1"))
             .or_as(Type::integer)
             .as_option("sync-word", "HEX"),
         field<&Format::fixed_length>("fixed_length", "Fixed length",
                                      "The length of every payload, in frames that have no length "
                                      "byte.")
             .in("bytes")
             .within("a fixed length", 1, fsk::max_fixed_length)
             .unless_given("that of each frame's length byte"),
         field<&Format::crc>("crc", "CRC", "The frames end in a cyclic redundancy check (CRC).")
             .turned_off_by("no-crc", "The frames have no CRC."),
         field<&Format::crc_type>("crc_type", "CRC type",
                                  "One of the SX127x's two CRCs, or of the SX126x's four types.")
             .shown_as(
                 {"CCITT", "IBM", "1 byte", "2 bytes", "1 byte, inverted", "2 bytes, inverted"}),
         field<&Format::crc_polynomial>("crc_polynomial", "CRC polynomial",
                                        "The CRC's polynomial, without its highest term. A CRC of "
                                        "one byte takes the low byte.")
             .hex()
             .within("the CRC's polynomial", 1, 0xFFFF, "without its highest term")
             .unless_given("0x1021, or IBM's 0x8005")
             .as_option("crc-polynomial", "HEX"),
         field<&Format::crc_seed>("crc_seed", "CRC seed",
                                  "The CRC's initial value. A CRC of one byte takes the low byte.")
             .hex()
             .within("the CRC's seed", 0, 0xFFFF)
             .unless_given("0x1d0f, or IBM's 0xffff")
             .as_option("crc-seed", "HEX"),
         field<&Format::whitening>("whitening", "Whitening",
                                   "The sequence that scrambles length, payload and CRC. An SX127x "
                                   "uses ibm together with IBM's CRC.")
             .shown_as({"CCITT", "IBM", "Off"})
             .or_as(Type::flag)
             .read_by_hand(),
         field<&Format::whitening_seed>("whitening_seed", "Whitening seed",
                                        "The whitening's initial value. An SX126x has 0x100 until "
                                        "its driver sets another.")
             .hex()
             .within("the whitening's seed", 0, 0x1FF)
             .as_option("whitening-seed", "HEX")});
}

} // namespace

std::vector<Group> fsk_groups()
{
    using fsk::Format;
    const Rows keying{
        field<&Format::bit_rate>("bit_rate", "Bit rate", "Bits a second, as a whole number.")
            .as(Type::hertz)
            .within("the bit rate", 600, 300000)
            .basic()
            .read_by_hand(),
        field<&Format::deviation_hz>("deviation_hz", "Deviation",
                                     "The distance from the carrier to each of the two tones.")
            .positive("the deviation", 200e3)
            .unless_given("half the bit rate")
            .basic()};
    const Rows shape{
        field<&Format::bt>("bt", "Gaussian BT",
                           "The Gaussian filter's bandwidth times the duration of a bit, from 0.3 "
                           "to 10, or 0 for no filter."),
        field<&Format::preamble>("preamble", "Preamble",
                                 "The number of bytes of alternating bits before the sync word.")
            .in("bytes")
            .within("an FSK preamble", 2, 8191)};

    return {{"fsk format", joined({keying, shape, fsk_framing()}), "FSK frame", "FSK"},
            {"fsk listening", joined({keying, fsk_framing()}),
             "FSK (--sync-word and --no-crc count only if it is the only modem)", "FSK"},
            {"fsk strategy", {}},
            {"fsk experiment", {}}};
}

} // namespace gr::chirphop::table
