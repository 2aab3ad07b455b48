// SPDX-License-Identifier: GPL-3.0-or-later

#include "modems/sfusion.h"

#include <gnuradio/chirphop/listening.h>
#include <gnuradio/chirphop/sfusion/settings.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "base/require.h"
#include "modems/lora.h"
#include "modems/lora_strategy.h"
#include "sim/links/sfusion.h"

namespace gr::chirphop::sfusion {
namespace {

std::vector<SettingGroup> setting_groups()
{
    using Use = SettingGroup::Use;
    const std::vector<Setting> format{
        {"fusion", "fusion", "M", "each block is sent 2^M times: 0 to 5 (default 1)"},
        {"delimiter", "delimiter", "down|chip",
         "down-chirps as in Chen et al. (default), or chirps that any transceiver sends"}};
    const std::vector<Setting> experiments{
        {"pilot_spacing", "pilot-spacing", "BLOCKS",
         "SFusion: space the pilots differently from the format"},
        {"one_clock", "one-clock", "",
         "SFusion: the antennas share a clock, and are not separate receivers"},
        {"detection_only", "detection-only", "",
         "SFusion: count a frame as received if its preamble is detected"}};
    return {{Use::format,
             "SFusion frame (also --sf, default 12 here, --bw, --cr, --sync-word, --ideal-chirp)",
             format},
            {Use::experiment, "", experiments}};
}

ModemConfig receiver(const Settings& settings, bool /*is_alone*/)
{
    return modem_config(receiver_from(settings));
}

Transmitter transmitter_for(const Format& format)
{
    return {fmt::format("SF{}+{} {}", format.sf, format.fusion, name_of(format.cr)), format.bw_hz,
            [format](const Bytes& payload, double rate_hz) {
                return modulate(format, payload, rate_hz);
            },
            [format](std::size_t bytes) { return airtime_s(format, bytes); }};
}

Transmitter transmitter(const Settings& settings)
{
    Format format = format_from(settings);
    Transmitter own = transmitter_for(format);
    format.delimiter = settings.choice("delimiter", Delimiter::chip);
    own.for_transceiver = [format](const Bytes& payload, const Report& report) {
        if (format.delimiter == Delimiter::down)
            report("with this delimiter, the firmware must turn the first eight data chirps into "
                   "down-chirps");
        return lora::transceiver_recipe(format.radio(), chip_payload(format, payload));
    };
    return own;
}

std::vector<Transmitter> usual_formats(const Settings& settings, int payload_bytes)
{
    const lora::Format radio = lora::format_from(settings);
    std::vector<Transmitter> all;
    for (Format format{lora::max_sf, 1, radio.cr, radio.bw_hz}; format.fusion <= max_fusion;
         ++format.fusion)
        if (payload_bytes <= format.max_payload_bytes())
            all.push_back(transmitter_for(format));
    return all;
}

sim::Link link(const Settings& settings, const sim::ChannelModel& channel)
{
    constexpr int usual_length = 16;
    require(!lora::is_perfect_sync(settings), "--sync perfect is only for LoRa");
    Format format = format_from(settings);
    format.pilot_spacing = settings.integer("pilot_spacing").value_or(format.pilot_spacing);
    format.check();
    sim::SfusionLinkConfig config{
        format,
        settings.integer("length").value_or(std::min(usual_length, format.max_payload_bytes())),
        receiver_from(settings), channel};
    config.has_one_clock = settings.flag("one_clock").value_or(false);
    config.is_detection_only = settings.flag("detection_only").value_or(false);
    config.receiver.inputs = settings.integer("antennas").value_or(1);
    config.receiver.air = air_from(settings);
    return sim::sfusion_link(config);
}

std::string mode_of(const Record& frame)
{
    return fmt::format("SF{}+{} {:.4g}k {}", frame.integer("sf"), frame.integer("fusion"),
                       frame.number("bw_hz") / 1e3, frame.text("cr"));
}

} // namespace

Modem modem()
{
    return {"sfusion",   setting_groups(), {"lora"}, "inputs", receiver,
            transmitter, usual_formats,    link,     mode_of};
}

} // namespace gr::chirphop::sfusion
