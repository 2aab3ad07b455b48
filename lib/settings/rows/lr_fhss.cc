// SPDX-License-Identifier: GPL-3.0-or-later

// LR-FHSS's settings.

#include "settings/table.h"

#include <gnuradio/chirphop/lr_fhss/receiver.h>

namespace gr::chirphop::table {

std::vector<Group> lr_fhss_groups()
{
    using lr_fhss::Format;
    const char* as_data_rate = "the data rate's";

    const Row data_rate =
        Row(Type::integer, "dr", "Data rate",
            "LR-FHSS's LoRaWAN data rate. It is 8 to 11 in EU868, 5 or 6 in US915, and 7 in AU915, "
            "and sets the channel's width, the coding rate, the headers and the grid.")
            .or_as(Type::text)
            .by_default(std::int64_t{8})
            .basic();
    const Row width = field<&Format::bw_hz>("bw_hz", "Channel width",
                                            "The width of the band over which a frame hops.")
                          .unless_given(as_data_rate)
                          .basic();
    const Row sync_word =
        field<&Format::sync_word>("sync_word", "Sync word", "The four bytes that mark each header.")
            .hex()
            .within("the sync word", 0, UINT32_MAX, "which is four bytes")
            .as_option("sync-word", "HEX");

    const Rows format{
        data_rate,
        width,
        field<&Format::cr>(
            "cr", "Coding rate",
            "The rate of the convolutional code. 1/3 is the most robust and the slowest.")
            .unless_given(as_data_rate)
            .as_option("cr", "1/3"),
        field<&Format::headers>("headers", "Headers", "How many copies of the header are sent.")
            .within("there must be {} headers", 1, lr_fhss::max_headers)
            .unless_given(as_data_rate),
        field<&Format::grid>("grid", "Grid",
                             "The spacing of the frequencies that a frame hops among.")
            .shown_as({"25.4 kHz", "3.9 kHz"})
            .unless_given(as_data_rate),
        field<&Format::hopping>("hopping", "Hopping",
                                "The frame hops, instead of staying on one frequency.")
            .turned_off_by("no-hopping", "Keeps the whole frame on one frequency."),
        field<&Format::hop_sequence_id>(
            "hop_sequence_id", "Hop sequence",
            "The number of the hopping pattern. Narrow channels have 384 of them.")
            .within("the hop sequence", 0, 511)
            .unless_given("0, but a block draws one for each frame")
            .as_option("hop-id"),
        field<&Format::device_offset>(
            "device_offset", "Device offset",
            "Moves every hop down by this many steps of 488 Hz, so that devices can share a grid. "
            "The 3.9 kHz grid has room for -4 to 3.")
            .within("the device offset", -26, 25),
        sync_word};

    const Rows listening{
        data_rate.explained("LR-FHSS's LoRaWAN data rate, which here only sets the channel's "
                            "width. It is 8 to 11 in EU868, 5 or 6 in US915, and 7 in AU915."),
        width.explained("The width of the widest channel to hear. Everything else comes from each "
                        "frame's header."),
        sync_word};

    const Row demodulation =
        field<&lr_fhss::ReceiverConfig::demodulation>(
            "demodulation", "Demodulation",
            "How hops become soft bits. Sequence detection is the most sensitive, and the phase's "
            "slope is the method of Bukhari and Zhang (2023).")
            .shown_as({"Sequence detection", "Phase slope"})
            .as_option("demod")
            .read_by_hand();
    const Rows strategy = on_tab(
        "Strategy",
        {demodulation,
         field<&lr_fhss::ReceiverConfig::caed>(
             "caed", "Collided bits",
             "What is done with bits that another frame has hit. Soft weights are the "
             "most sensitive, and erasing is the collision-aware erasure decoding "
             "(CAED) of Bukhari and Zhang (2023).")
             .shown_as({"Weighted", "Erased (CAED)", "Ignored"}),
         cancellation_row().stored_in<&lr_fhss::ReceiverConfig::cancellation>(),
         design_row<&lr_fhss::ReceiverConfig::design>({"Our own", "Bukhari and Zhang (2023)"}),
         field<&lr_fhss::ReceiverConfig::rounds>("rounds", "Rounds",
                                                 "How often the receiver bukhari searches, decodes "
                                                 "and subtracts. Its paper leaves that open.")
             .within("the number of rounds", 1, 16)});

    return {{"lr-fhss format", format, "LR-FHSS frame", "LR-FHSS"},
            {"lr-fhss listening", listening,
             "LR-FHSS (--bw and --sync-word count only if it is the only modem)", "LR-FHSS"},
            {"lr-fhss strategy", strategy,
             "LR-FHSS's strategy (--demod counts only if it is the only modem)", "LR-FHSS"},
            {"lr-fhss experiment", {}},
            {"lr-fhss demodulation", {Row(demodulation).basic()}}};
}

} // namespace gr::chirphop::table
