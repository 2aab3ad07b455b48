// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/sfusion/settings.h>

#include <gnuradio/chirphop/lora/settings.h>

namespace gr::chirphop::sfusion {

Format format_from(const Settings& settings)
{
    settings.refuse(
        {"preamble", "ldro", "invert_iq", "implicit_header", "crc", "spc", "long_interleaver"},
        "does not apply to SFusion, whose format fixes it");
    Format format;
    format.sf = settings.integer("sf").value_or(format.sf);
    format.fusion = settings.integer("fusion").value_or(format.fusion);
    format.cr = settings.choice("cr", format.cr);
    format.bw_hz = lora::bandwidth_from(settings);
    format.sync_word = settings.integer("sync_word").value_or(format.sync_word);
    format.delimiter = settings.choice("delimiter", format.delimiter);
    format.check();
    return format;
}

ReceiverConfig receiver_from(const Settings& settings)
{
    ReceiverConfig config;
    config.channels = lora::channels_from(settings);
    const auto demodulation = settings.choice("demodulation", lora::Demodulation::automatic);
    config.coherent =
        settings.flag("coherent").value_or(demodulation <= lora::Demodulation::coherent);
    config.decoding = settings.choice("decoding", config.decoding);
    return config;
}

} // namespace gr::chirphop::sfusion
