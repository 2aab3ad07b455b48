// SPDX-License-Identifier: GPL-3.0-or-later

#include "modems/lora.h"

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/transmitter.h>

#include "base/require.h"
#include "modems/lora_strategy.h"
#include "sim/links/lora.h"

namespace gr::chirphop::lora {
namespace {

std::vector<SettingGroup> setting_groups()
{
    using Use = SettingGroup::Use;
    const std::vector<Setting> both_ways{

        {"ldro", "ldro", "auto|off|on", "low data rate optimisation (default auto)"},
        {"invert_iq", "invert-iq", "", "inverted chirps, as in LoRaWAN downlinks"},
        {"sf6_form", "sf6-form", "sx126x|sx127x",
         "the transceiver family, for SF6 (default sx126x)"},
        {"spc", "spc", "sum|xor",
         "a parity block across the frame; a stock transceiver can send xor"},
        {"implicit_header", "implicit", "", "frames have no header"},
        {"crc", "no-crc", "", "frames have no payload CRC"},
        {"long_interleaver", "long-interleaver", "",
         "the SX128x's; needs --implicit, --no-crc and CR 4/6 or 4/8"}};
    const std::vector<Setting> format{
        {"bw_hz", "bw", "HZ", "bandwidth (default 125k)"},
        {"sf", "sf", "N", "spreading factor, 5 to 12 (default 7)"},
        {"cr", "cr", "4/5", "coding rate, 4/5 to 4/8 (default 4/5)"},
        {"preamble", "preamble", "N", "up-chirps before the sync word (default 8)"},
        {"sync_word", "sync-word", "0x12", "0x12 private (default), 0x34 LoRaWAN, 0x2b Meshtastic"},
        {"ideal_chirp", "ideal-chirp", "",
         "the papers' chirp, without a transceiver's lag and power ramp"}};
    const std::vector<Setting> listening{
        {"bw_hz", "bw", "HZ,...", "bandwidths, as in 125k,250k (default 125k)"},
        {"both_directions", "both-directions", "", "upright and inverted chirps at once"},
        {"sf", "sf", "7,8,...", "spreading factors, from 5 to 12 (default 7-12)"},
        {"sync_word", "sync-word", "0x34|any",
         "only frames with this sync word (default: any, or the plan's)"}};
    const std::vector<Setting> implicit{
        {"length", "length", "BYTES", "with --implicit: the payload's length (default: found)"},
        {"cr", "cr", "4/5",
         "with --implicit: the coding rate (default: found; with --length 4/5)"}};
    const std::vector<Setting> strategy{
        {"equal_symbols", "detect", "sum|2/2",
         "sum evidence over the preamble, or look for equal symbols: 3/4 is three of the last "
         "four"},
        {"synchronisation", "sync", "NAME",
         choices_of<Synchronisation>() + "; in simulate also perfect"},
        {"demodulation", "demod", "NAME",
         choices_of<Demodulation>() + "; for LR-FHSS sequence, slope"},
        {"zero_padding", "zero-padding", "N", "FFT length ratio for fpa and cpa (default 1)"},
        {"decoding", "decoding", "NAME", choices_of<Decoding>()},
        {"spc_decoder", "spc-decoder", "NAME", choices_of<spc::Decoder>()},
        {"cancellation", "no-cancellation", "", "do not subtract decoded frames"}};
    const std::vector<Setting> experiment{
        {"find_length", "find-length", "",
         "with --implicit: the receiver is told neither length nor coding rate"},
        {"window_alignment", "window-alignment", "",
         "LoRa: synchronise as Xu et al. (2022) do, with --zero-padding, and do not track"},
        {"locked_only", "locked-only", "",
         "LoRa: count symbol and bit errors only in frames that the receiver locked on, and show "
         "the share that it missed"}};
    return {{Use::format, "LoRa frame", format},
            {Use::format, "", both_ways},
            {Use::listening, "LoRa", listening},
            {Use::listening, "", both_ways},
            {Use::listening, "", implicit},
            {Use::strategy, "Receiver strategy (the defaults are the most sensitive)", strategy},
            {Use::experiment, "", experiment}};
}

ModemConfig receiver(const Settings& settings, bool /*is_alone*/)
{
    return modem_config(receiver_from(settings));
}

ModemConfig searcher(const Settings& settings, bool /*is_alone*/) { return search_from(settings); }

Transmitter transmitter(const Settings& settings)
{
    return transmitter_for(format_from(settings), parity_from(settings));
}

std::vector<Transmitter> usual_formats(const Settings& settings, int /*payload_bytes*/)
{
    std::vector<Transmitter> all;
    Format format = format_from(settings);
    for (const int sf : Channel{}.sfs) {
        format.sf = sf;
        all.push_back(transmitter_for(format));
        all.push_back(transmitter_for(format, spc::Form::sum));
    }
    return all;
}

sim::Link link(const Settings& settings, const sim::ChannelModel& channel)
{

    sim::LoraLinkConfig config;
    config.format = format_from(settings);
    config.length = settings.integer("length").value_or(config.length);
    config.spc = parity_from(settings);
    config.receiver = strategy_from(settings);
    config.receiver.antennas = settings.integer("antennas").value_or(1);
    config.receiver.air = air_from(settings);
    if (settings.flag("find_length").value_or(false))
        config.receiver.framing.implicit.emplace().find_length = true;
    config.perfect_sync = is_perfect_sync(settings);
    config.window_alignment = settings.flag("window_alignment").value_or(false);
    config.locked_only = settings.flag("locked_only").value_or(false);
    config.channel = channel;
    return sim::lora_link(config);
}

std::string mode_of(const Record& frame)
{
    return fmt::format("SF{} {:.4g}k {} 0x{:02x}", frame.integer("sf"), frame.number("bw_hz") / 1e3,
                       frame.text("cr"), frame.integer("sync_word"));
}

} // namespace

Record tx_keys_of(const Format& format)
{
    return {{"tx_sf", std::int64_t{format.sf}},
            {"tx_bw_hz", format.bw_hz},
            {"tx_cr", name_of(format.cr)},
            {"tx_crc", format.crc},
            {"tx_preamble", std::int64_t{format.preamble}},
            {"tx_sync_word", std::int64_t{format.sync_word}},
            {"tx_invert_iq", format.invert_iq},
            {"tx_implicit_header", format.implicit_header},
            {"tx_ldro", name_of(format.uses_ldro() ? Ldro::on : Ldro::off)},
            {"tx_sf6_form", name_of(format.sf6_form)},
            {"tx_ideal_chirp", format.ideal_chirp}};
}

Record transceiver_recipe(const Format& radio, const Bytes& payload)
{
    return {{"payload", payload},
            {"sf", std::int64_t{radio.sf}},
            {"bw_hz", radio.bw_hz},
            {"cr", name_of(radio.cr)},
            {"implicit_header", radio.implicit_header},
            {"crc", false},
            {"ldro", radio.uses_ldro()},
            {"preamble", std::int64_t{radio.preamble}},
            {"sync_word", std::int64_t{radio.sync_word}},
            {"invert_iq", radio.invert_iq}};
}

Transmitter transmitter_for(const Format& format, std::optional<spc::Form> parity)
{
    Transmitter own{fmt::format("SF{} {}{}", format.sf, name_of(format.cr),
                                parity ? " spc " + name_of(*parity) : ""),
                    format.bw_hz};
    own.modulate = [=](const Bytes& payload, double rate_hz) {
        return modulate(format,
                        parity ? spc::encode(*parity, format, payload) : encode(format, payload),
                        rate_hz);
    };
    own.airtime_s = [=](std::size_t bytes) {
        return parity ? spc::airtime_s(*parity, format, bytes) : airtime_s(format, bytes);
    };
    own.tx_keys = tx_keys_of(format);
    if (parity == spc::Form::xor_sum)
        own.for_transceiver = [=](const Bytes& payload, const Report& /*report*/) {
            return transceiver_recipe(format, spc::chip_payload(format, payload));
        };
    return own;
}

Modem modem()
{
    return {"lora",
            setting_groups(),
            {"lora", "125k 7-12 868.1M", true, exact_bandwidth_hz},
            "antennas",
            receiver,
            transmitter,
            usual_formats,
            link,
            mode_of,
            nullptr,
            searcher};
}

} // namespace gr::chirphop::lora
