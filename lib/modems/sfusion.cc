// SPDX-License-Identifier: GPL-3.0-or-later

#include "modems/sfusion.h"

#include <gnuradio/chirphop/sfusion/settings.h>
#include <gnuradio/chirphop/sfusion/transmitter.h>

#include "base/require.h"
#include "modems/lora.h"
#include "modems/lora_strategy.h"
#include "settings/table.h"
#include "sim/links/sfusion.h"

namespace gr::chirphop::sfusion {
namespace {

ModemConfig receiver(const Settings& settings, bool /*is_alone*/)
{
    return modem_config(receiver_from(settings));
}

Transmitter transmitter_for(const Format& format)
{
    Transmitter own{fmt::format("SF{}+{} {}", format.sf, format.fusion, name_of(format.cr)),
                    format.bw_hz,
                    [format](const Bytes& payload, double rate_hz) {
                        return modulate(format, payload, rate_hz);
                    },
                    [format](std::size_t bytes) { return airtime_s(format, bytes); }};
    own.frame.crc = Crc::ok;
    own.frame.details = SfusionDetails{format};
    return own;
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

    Format format = format_from(settings);
    table::read("sfusion experiment", settings, format);
    format.check();
    sim::SfusionLinkConfig config{
        format,
        settings.integer("length").value_or(std::min(usual_length, format.max_payload_bytes())),
        receiver_from(settings), channel};
    config.perfect_sync = lora::is_perfect_sync(settings);
    require(!config.perfect_sync || config.receiver.design == Design::chen,
            "--sync perfect is only for LoRa, and for the receiver chen");
    if (!config.perfect_sync &&
        lower_case(settings.text("synchronisation").value_or("")) != "tracking")
        settings.note_unused({"synchronisation"}, "has no effect: it is only for LoRa");
    config.has_one_clock = settings.flag("one_clock").value_or(false);
    config.is_detection_only = settings.flag("detection_only").value_or(false);
    config.receiver.inputs = settings.integer("antennas").value_or(1);
    table::read("air", settings, config.receiver.air);
    config.receiver.air.takes_cues = settings.integer("sites").value_or(1) > 1;
    if (config.receiver.inputs == 1)
        settings.note_unused({"one_clock"}, "counts only with several --antennas");
    if (config.is_detection_only)
        settings.note_unused({"demodulation", "decoding"}, "has no effect beside --detection-only");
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
    return {"sfusion",     table::setting_groups("sfusion"),
            {"lora"},      "inputs",
            receiver,      transmitter,
            usual_formats, link,
            mode_of,       nullptr,
            nullptr,       {"chen"}};
}

} // namespace gr::chirphop::sfusion
