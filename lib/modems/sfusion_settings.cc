// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/settings.h>

#include <gnuradio/chirphop/lora/settings.h>

namespace gr::chirphop::sfusion {

Format amended(Format format, const Settings& settings)
{
    settings.refuse(
        {"preamble", "ldro", "invert_iq", "implicit_header", "crc", "spc", "long_interleaver"},
        "does not apply to SFusion, whose format fixes it");
    format.sf = settings.integer("sf").value_or(format.sf);
    format.fusion = settings.integer("fusion").value_or(format.fusion);
    format.cr = settings.choice("cr", format.cr);
    format.bw_hz = settings.has("bw_hz") ? lora::bandwidth_from(settings) : format.bw_hz;
    format.sync_word = settings.integer("sync_word").value_or(format.sync_word);
    format.delimiter = settings.choice("delimiter", format.delimiter);
    format.ideal_chirp = settings.flag("ideal_chirp").value_or(format.ideal_chirp);
    format.check();
    return format;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings)
{
    config.channels = lora::amended(config.channels, settings);
    if (settings.has("demodulation"))
        config.coherent = settings.choice("demodulation", lora::Demodulation::automatic) <=
                          lora::Demodulation::coherent;
    config.coherent = settings.flag("coherent").value_or(config.coherent);
    config.decoding = settings.choice("decoding", config.decoding);
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

ReceiverConfig receiver_from(const Settings& settings)
{
    return amended(ReceiverConfig{}, settings);
}

} // namespace gr::chirphop::sfusion
