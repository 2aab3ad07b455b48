// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/settings.h>

#include <gnuradio/chirphop/lora/settings.h>

#include "settings/table.h"

namespace gr::chirphop::sfusion {

Format amended(Format format, const Settings& settings)
{
    settings.refuse(
        {"preamble", "ldro", "invert_iq", "implicit_header", "crc", "spc", "long_interleaver"},
        "does not apply to SFusion, whose format fixes it");
    table::read("sfusion format", settings, format);
    format.bw_hz = settings.has("bw_hz") ? lora::bandwidth_from(settings) : format.bw_hz;
    format.check();
    return format;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings)
{
    config.channels = lora::amended(config.channels, settings);
    if (settings.has("demodulation"))
        config.coherent = settings.choice("demodulation", lora::Demodulation::automatic) <=
                          lora::Demodulation::coherent;
    table::read("sfusion strategy", settings, config);
    if (config.design == Design::chen)
        settings.note_unused({"demodulation", "interference_removal", "max_drift_hz_s"},
                             "has no effect on the receiver chen");
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

ReceiverConfig receiver_from(const Settings& settings)
{
    return amended(ReceiverConfig{}, settings);
}

} // namespace gr::chirphop::sfusion
