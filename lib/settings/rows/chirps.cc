// SPDX-License-Identifier: GPL-3.0-or-later

// LoRa's settings, and those of SFusion and SPC, which are built on it.

#include "settings/table.h"

#include <gnuradio/chirphop/lora/config.h>
#include <gnuradio/chirphop/sfusion/receiver.h>
#include <gnuradio/chirphop/spc/code.h>

namespace gr::chirphop::table {

namespace {

using lora::Format;
using lora::ImplicitHeader;

Rows lora_frame()
{
    const Rows shape{
        field<&Format::sf>("sf", "Spreading factor",
                           "The spreading factor. Each step up doubles a symbol's duration, and "
                           "gains about 2.5 dB.")
            .within("the spreading factor", lora::min_sf, lora::max_sf)
            .basic(),
        field<&Format::bw_hz>("bw_hz", "Bandwidth", "The width of the chirps.")
            .within("the bandwidth", 1e3, 2e6, "as in 125e3")
            .basic(),
        field<&Format::cr>(
            "cr", "Coding rate",
            "The coding rate. 4/8 corrects the most errors, "
            "and takes the longest. 4/4 has no code, and is only for the receiver elshabrawy.")
            .as_option("cr", "4/5")
            .basic(),
        field<&Format::sync_word>("sync_word", "Sync word",
                                  "The byte that marks the network. It is 0x12 for private ones, "
                                  "0x34 for LoRaWAN and 0x2b for Meshtastic.")
            .hex()
            .within("the sync word", 0, 0xFF,
                    "which is one byte: write the SX126x's 0x3444 as 0x34, and 0x1424 as 0x12")
            .as_option("sync-word", "0x12"),
        field<&Format::preamble>("preamble", "Preamble chirps",
                                 "The number of up-chirps before the sync word.")
            .within("the preamble's length", lora::min_preamble, lora::max_preamble),
        field<&Format::invert_iq>("invert_iq", "Inverted IQ",
                                  "Inverted chirps, as in LoRaWAN's downlinks."),
        field<&Format::ideal_chirp>(
            "ideal_chirp", "Ideal chirp",
            "Sends the chirp of the papers, whose frequency and power jump at once. It puts 12 dB "
            "more power on the next channel than a transceiver's.")};
    const Rows layout{
        field<&Format::implicit_header>(
            "implicit_header", "Implicit header",
            "The frames have no header. A receiver must then know or find the length and the "
            "coding rate, and know whether there is a CRC.")
            .as_option("implicit"),
        field<&Format::crc>("crc", "Payload CRC",
                            "The payload ends in a cyclic redundancy check (CRC). LoRaWAN's LoRa "
                            "downlinks have none.")
            .turned_off_by("no-crc", "The frames have no payload CRC."),
        field<&Format::long_interleaver>(
            "long_interleaver", "Long interleaver",
            "The SX128x's long interleaver. It needs an implicit header of a known length, no "
            "payload CRC, and a coding rate of 4/6 or 4/8."),
        field<&Format::ldro>("ldro", "LDRO",
                             "Low data rate optimisation, which sends two bits fewer in each "
                             "symbol. With auto, a transmitter turns it on for symbols of 16 ms or "
                             "more, and a receiver finds it by trial.")
            .shown_as({"Automatic", "Off", "On"})
            .or_as(Type::flag)
            .read_by_hand(),
        field<&Format::sf6_form>("sf6_form", "SF6 form",
                                 "The family of transceivers at the other end. The two families' "
                                 "frames differ only at spreading factor 6.")
            .shown_as({"SX126x", "SX127x"})};
    return joined({shape, on_tab("Framing", layout)});
}

/// A row of lora_frame(), for the groups that share it.
Row frame_row(const std::string& keyword)
{
    const Rows rows = lora_frame();
    return *std::find_if(rows.begin(), rows.end(),
                         [&](const Row& each) { return each.keyword == keyword; });
}

Row parity()
{
    return Row(Type::choice, "spc", "Parity block (SPC)",
               "A single parity check (SPC) across the frame. Only a software-defined radio can "
               "send sum, which is that of Elshabrawy and Robert; any transceiver can send xor. A "
               "receiver still takes plain frames.")
        .one_of(choices_in<spc::Form>())
        .shown_as({"Sum (SDR only)", "XOR (any transceiver)"})
        .on_tab("Framing");
}

Row parity_decoder()
{
    return Row(Type::choice, "spc_decoder", "SPC decoder",
               "How the parity block is used. Iterative decoding works together with LoRa's own "
               "code, and a single erasure follows Elshabrawy and Robert.")
        .one_of(choices_in<spc::Decoder>())
        .shown_as({"Iterative", "Single erasure"})
        .by_default(name_of(spc::Decoder::iterative))
        .on_tab("Strategy");
}

Rows chirp_channels(int min_sf)
{
    return {
        frame_row("bw_hz").explained("The widths of the chirps.").list().unless_given("125 kHz"),
        Row(Type::integer, "sf", "Spreading factors",
            "The spreading factors to listen for. Fewer take less CPU.")
            .list()
            .within("each spreading factor", min_sf, lora::max_sf)
            .unless_given("7 to 12")
            .as_option("sf", "7,8,...")
            .basic(),
        frame_row("invert_iq"),
        Row(Type::flag, "both_directions", "Both directions",
            "Listens for upright and inverted chirps at once.")};
}

Row wanted_sync_word()
{
    return frame_row("sync_word")
        .stored_in<&lora::ReceiverConfig::sync_word>()
        .explained("Only frames with this sync word are taken. It is 0x12 for private networks, "
                   "0x34 for LoRaWAN and 0x2b for Meshtastic.")
        .or_as(Type::text)
        .unless_given("any, or the plan's")
        .as_option("sync-word", "0x34|any")
        .read_by_hand();
}

/// What a receiver cannot read from the air.
Rows lora_framing()
{
    return on_tab("Framing",
                  {frame_row("implicit_header"),
                   field<&ImplicitHeader::length>("length", "Payload bytes",
                                                  "With an implicit header, the payload's length.")
                       .within("the payload's length", 0, lora::max_payload_bytes)
                       .unless_given("found for each frame")
                       .as_option("length", "BYTES"),
                   frame_row("cr")
                       .stored_in<&ImplicitHeader::cr>()
                       .explained("With an implicit header, the coding rate.")
                       .unless_given("found, or 4/5 if the length is given"),
                   frame_row("crc").stored_in<&ImplicitHeader::crc>().explained(
                       "With an implicit header, whether the payload ends in a cyclic redundancy "
                       "check (CRC)."),
                   frame_row("long_interleaver").stored_in<&ImplicitHeader::long_interleaver>(),
                   frame_row("ldro").stored_in<&lora::Framing::ldro>(),
                   frame_row("sf6_form").stored_in<&lora::Framing::sf6_form>(), parity()});
}

Rows lora_detection()
{
    return on_tab(
        "Strategy",
        {Row(Type::ratio, "equal_symbols", "Equal symbols (L=, L)",
             "Detects a preamble by equal symbols, such as 3 among the last 4 (Ameloot et al., "
             "2022). Summing its chirps is more sensitive.")
             .or_as(Type::text)
             .by_default(std::string("sum"))
             .as_option("detect", "sum|3/4"),
         field<&lora::ReceiverConfig::synchronisation>(
             "synchronisation", "Synchronisation",
             "How time and carrier are found. Tracking is the most sensitive. The others are those "
             "of Ameloot et al. (2022): direct synchronisation (DS), advanced synchronisation with "
             "an estimated or a computed optimum (AS-EO, AS-CO), and the mode of successive "
             "detection (MSD). A simulation also takes perfect.")
             .shown_as({"Tracking", "DS", "AS-EO", "AS-CO", "MSD"})
             .as_option("sync")
             .read_by_hand()});
}

Rows lora_demodulation()
{
    return on_tab(
        "Strategy",
        {field<&lora::DemodulatorConfig::demodulation>(
             "demodulation", "Demodulation",
             "How chirps become soft symbols. With auto, coherent, non-coherent and CPA "
             "demodulation are tried in turn. Fine-grained and coarse-grained phase alignment (FPA "
             "and CPA; Xu et al., 2022) survive a phase step at a chirp's fold.")
             .shown_as({"Automatic", "Coherent", "Non-coherent", "FPA", "CPA"})
             .as_option("demod"),
         field<&lora::DemodulatorConfig::zero_padding>(
             "zero_padding", "Zero-padding",
             "By how many times the FFT of FPA and CPA is lengthened with zeros: 1, 2, 4, 8 or 16. "
             "The receiver xu has 4 unless it is given another.")});
}

Row decoding()
{
    return field<&lora::ReceiverConfig::decoding>(
               "decoding", "Decoding",
               "How symbols become bytes. The list is the most sensitive: the CRC chooses among "
               "the likeliest payloads. The likeliest block does without the CRC's help, "
               "transceivers use hard decisions, and Chen et al. (2025) use the three strongest "
               "symbols opportunistically.")
        .shown_as({"List, checked by the CRC", "Likeliest block", "Hard decisions",
                   "Three strongest symbols"})
        .on_tab("Strategy");
}

Rows lora_extraction()
{
    // The limit bounds a burst's memory. The longest frame has about 830 data symbols.
    return {Row(Type::flag, "sync_only", "Synchronise only",
                "Only detects and synchronises, and decodes nothing. Use it in front of a "
                "demodulator of your own, which then gets no help from the decoder, and also gets "
                "the frames whose header that cannot read."),
            Row(Type::integer, "data_symbols", "Data symbols",
                "When it only synchronises, how many symbols after the preamble are cut out.")
                .within("data_symbols", 0, 2048)
                .unless_given("as many as the longest frame has")};
}

Rows lora_experiment()
{
    return {Row(Type::flag, "find_length", "Find the length",
                "With an implicit header, the receiver is told neither length nor coding rate."),
            Row(Type::flag, "window_alignment", "Window alignment",
                "Synchronises as Xu et al. (2022) do, with the zero-padding, and does not track."),
            Row(Type::flag, "locked_only", "Locked frames only",
                "Counts symbol and bit errors only in the frames that the receiver locked on, and "
                "gives the share of the others as missed.")};
}

Rows sfusion_format()
{
    using sfusion::Format;
    return {frame_row("sf").stored_in<&Format::sf>().within("SFusion's spreading factor",
                                                            sfusion::min_sf, lora::max_sf),
            field<&Format::fusion>("fusion", "Fusion",
                                   "Each block is sent 2 to this power times. Each step gains "
                                   "about 2 dB, and leaves less room for the payload.")
                .within("the fusion", 0, sfusion::max_fusion)
                .basic(),
            frame_row("bw_hz").stored_in<&Format::bw_hz>(),
            frame_row("cr")
                .stored_in<&Format::cr>()
                .explained("The coding rate. 4/8 corrects the most errors, and takes the longest.")
                .one_of({"4/5", "4/6", "4/7", "4/8"}),
            field<&Format::delimiter>("delimiter", "Delimiter",
                                      "What follows the preamble: the eight down-chirps of Chen et "
                                      "al. (2025), or chirps that any transceiver can send.")
                .shown_as({"Down-chirps", "Stock transceiver"}),
            frame_row("sync_word").stored_in<&Format::sync_word>(),
            frame_row("ideal_chirp").stored_in<&Format::ideal_chirp>(),
            field<&Format::pilot_interval>(
                "pilot_interval", "Pilot interval",
                "The superblocks from one pilot to the next: 1, 2, 4, 8, 16 or 32. The frame is "
                "then of version 2 of the format, whose header tells it.")
                .within("the pilots' interval", 1, 32)
                .unless_given("that of version 1")
                .on_tab("Framing"),
            field<&Format::link_snr_db>(
                "link_snr_db", "Link's SNR",
                "Chooses the pilots' interval for a link of this SNR, as the adaptive pilot "
                "insertion of Chen et al. (2025) does.")
                .within("the link's SNR", -100, 100)
                .unless_given("not known")
                .on_tab("Framing")};
}

Rows sfusion_strategy()
{
    return on_tab("Strategy", {lora_demodulation().front().explained(
                                   "With auto or coherent, a symbol's repeats are also added in "
                                   "phase; with the others they are not."),
                               field<&sfusion::ReceiverConfig::coherent>(
                                   "coherent", "Add repeats in phase",
                                   "Adds a symbol's repeats with their phases aligned, which is "
                                   "more sensitive than adding their powers.")
                                   .unless_given("what the demodulation says")
                                   .as_option(""),
                               decoding().stored_in<&sfusion::ReceiverConfig::decoding>(),
                               design_row<&sfusion::ReceiverConfig::design>(
                                   {"Our own", "Chen et al. (2025)"})});
}

Rows sfusion_experiment()
{
    return {field<&sfusion::Format::pilot_spacing>("pilot_spacing", "Pilot spacing",
                                                   "Spaces the pilots differently from the format.")
                .as_option("pilot-spacing", "BLOCKS"),
            Row(Type::flag, "one_clock", "One clock",
                "The antennas share a clock, and are not separate receivers.")};
}

} // namespace

Row cancellation_row()
{
    return field<&lora::ReceiverConfig::cancellation>(
               "cancellation", "Cancel decoded frames",
               "Subtracts each decoded frame from the samples, so that the frames under it can be "
               "received.")
        .turned_off_by("no-cancellation", "Does not subtract decoded frames.")
        .on_tab("Strategy");
}

std::vector<Group> chirp_groups()
{
    const Rows listening =
        joined({chirp_channels(lora::min_sf), {wanted_sync_word()}, lora_framing()});
    const Rows strategy = joined({lora_detection(),
                                  lora_demodulation(),
                                  {decoding(), cancellation_row(), parity_decoder(),
                                   design_row<&lora::ReceiverConfig::design>(
                                       {"Our own", "Xu et al. (2022)", "Ameloot et al. (2022)",
                                        "Elshabrawy and Robert (2018)"})}});
    const Row window = Row(Type::number, "window_s", "Window",
                           "By how much the receivers' times for one frame may differ.")
                           .by_default(sfusion::default_window_s)
                           .basic();
    const Row widths = chirp_channels(lora::min_sf)
                           .front()
                           .explained("LoRa's widths to search for.")
                           .unless_given("the transceivers' that suit the sample rate");

    return {{"lora format", joined({lora_frame(), {parity()}}), "LoRa frame", "LoRa"},
            {"lora listening", listening, "LoRa", "LoRa"},
            {"lora strategy", strategy, "LoRa's strategy (the defaults are the most sensitive)",
             "LoRa"},
            {"lora experiment", lora_experiment(), "LoRa's experiments", "LoRa"},
            {"sfusion format", sfusion_format(), "SFusion frame", "SFusion"},
            {"sfusion listening", chirp_channels(sfusion::min_sf), "SFusion", "SFusion"},
            {"sfusion strategy", sfusion_strategy(), "SFusion's strategy", "SFusion"},
            {"sfusion experiment", sfusion_experiment(), "SFusion's experiments", "SFusion"},
            {"sfusion combiner", {window, decoding()}},
            // For the stages of a receiver and of a transmitter.
            {"lora frame", lora_frame()},
            {"lora framing", joined({lora_framing(), {parity_decoder()}})},
            {"lora detector", joined({listening, {parity_decoder()}, lora_detection()})},
            {"lora extraction", lora_extraction()},
            {"lora demodulation", lora_demodulation()},
            {"lora decoding", {decoding()}},
            {"parity", {parity().required().on_tab("")}},
            {"search widths", {widths}, "Search"}};
}

} // namespace gr::chirphop::table
