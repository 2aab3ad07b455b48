// SPDX-License-Identifier: GPL-3.0-or-later

#include "modems/lora.h"

#include <gnuradio/chirphop/lora/receiver.h>
#include <gnuradio/chirphop/lora/transmitter.h>

#include "base/require.h"
#include "modems/lora_strategy.h"
#include "settings/table.h"
#include "sim/links/lora.h"

namespace gr::chirphop::lora {
namespace {

/// Only FPA and CPA pad their FFT, and the automatic choice may come to CPA.
void note_unused_padding(const Settings& settings)
{
    const Demodulation chosen = demodulator_from(settings).demodulation;
    if (chosen == Demodulation::coherent || chosen == Demodulation::noncoherent)
        settings.note_unused({"zero_padding"}, "counts only with --demod fpa, cpa or auto");
}

ModemConfig receiver(const Settings& settings, bool /*is_alone*/)
{
    const ReceiverConfig config = receiver_from(settings);
    note_unused_padding(settings);
    const std::vector<int>& sfs = config.channels.front().sfs;
    const bool has_plans_sfs = settings.has("plan") && !settings.has("sf");
    if (!has_plans_sfs && std::count(sfs.begin(), sfs.end(), 6) == 0)
        settings.note_unused({"sf6_form"}, "counts only at SF6: add that to --sf");
    return modem_config(config);
}

ModemConfig searcher(const Settings& settings, bool /*is_alone*/)
{
    note_unused_padding(settings);
    return search_from(settings);
}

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
    if (config.receiver.design == Design::elshabrawy)
        config.spc = config.spc.value_or(spc::Form::sum);
    config.receiver.antennas = settings.integer("antennas").value_or(1);
    table::read("air", settings, config.receiver.air);
    config.receiver.air.takes_cues = settings.integer("sites").value_or(1) > 1;
    if (settings.flag("find_length").value_or(false))
        config.receiver.framing.implicit.emplace().find_length = true;
    config.perfect_sync = is_perfect_sync(settings);
    config.window_alignment = settings.flag("window_alignment").value_or(false);
    config.locked_only = settings.flag("locked_only").value_or(false);
    config.channel = channel;
    require(!settings.flag("detection_only").value_or(false) ||
                !(config.perfect_sync || config.window_alignment),
            "a receiver that is told where the frame is detects nothing: leave out {}",
            settings.spelled("detection_only"));
    if (!config.window_alignment)
        note_unused_padding(settings);
    if (config.perfect_sync || config.window_alignment)
        settings.note_unused({"equal_symbols", "cancellation", "interference_removal",
                              "max_offset_hz", "max_drift_hz_s"},
                             "has no effect on a receiver that is told where the frame is");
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
    own.frame.crc = format.crc ? Crc::ok : Crc::none;
    own.frame.details = LoraDetails{format};
    if (parity == spc::Form::xor_sum)
        own.for_transceiver = [=](const Bytes& payload, const Report& /*report*/) {
            return transceiver_recipe(format, spc::chip_payload(format, payload));
        };
    return own;
}

Modem modem()
{
    return {"lora",
            table::setting_groups("lora"),
            {"lora", "125k 7-12 868.1M", true, exact_bandwidth_hz},
            "antennas",
            receiver,
            transmitter,
            usual_formats,
            link,
            mode_of,
            nullptr,
            searcher,
            {"xu", "ameloot", "elshabrawy"}};
}

} // namespace gr::chirphop::lora
