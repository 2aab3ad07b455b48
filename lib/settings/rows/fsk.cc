// SPDX-License-Identifier: GPL-3.0-or-later

// The settings of LoRaWAN's FSK data rate. The ranges are an SX126x's.

#include "settings/table.h"

#include <gnuradio/chirphop/fsk/format.h>

namespace gr::chirphop::table {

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
    const Row crc =
        field<&Format::crc>("crc", "CRC", "The frames end in a cyclic redundancy check (CRC).")
            .turned_off_by("no-crc", "The frames have no CRC.");

    return {{"fsk format", joined({keying, shape, {crc}}), "FSK frame", "FSK"},
            {"fsk listening", joined({keying, {crc}}),
             "FSK (--no-crc counts only if it is the only modem)", "FSK"},
            {"fsk strategy", {}},
            {"fsk experiment", {}},
            {"fsk keying", keying}};
}

} // namespace gr::chirphop::table
