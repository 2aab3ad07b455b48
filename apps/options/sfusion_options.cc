// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/sfusion_options.h"

#include "core/require.h"
#include "options/lora_options.h"

namespace gr::chirphop::app {

void add_sfusion_format_options(Options& options)
{
    options.group("SFusion frame (also --sf, default 12 here, --bw, --cr and --sync-word)")
        .value("fusion", "M", "each block is sent 2^M times: 0 to 5 (default 1)")
        .value("delimiter", "down|chip",
               "the paper's down-chirps (default), or chirps that any chip sends");
}

sfusion::Format sfusion_format_from(const Options& options)
{
    for (const char* name : {"preamble", "ldro", "invert-iq", "implicit", "no-crc", "spc"})
        require(!options.has(name), "--{} does not apply to SFusion, whose format fixes it", name);
    const lora::Format radio = lora_format_from(options);
    sfusion::Format format;
    format.sf = options.has("sf") ? radio.sf : format.sf;
    format.fusion = options.integer("fusion").value_or(format.fusion);
    format.cr = radio.cr;
    format.bw_hz = radio.bw_hz;
    format.sync_word = radio.sync_word;
    format.delimiter = options.choice(
        "delimiter", options.has("for-chip") ? sfusion::Delimiter::chip : format.delimiter);
    format.pilot_spacing = options.integer("pilot-spacing").value_or(format.pilot_spacing);
    format.check();
    return format;
}

sfusion::ReceiverConfig sfusion_receiver_from(const Options& options)
{
    lora::ReceiverConfig strategy;
    apply_strategy_options(options, strategy);
    sfusion::ReceiverConfig config;
    config.channels = {lora_channel_from(options)};
    config.coherent = strategy.demodulator.demodulation <= lora::Demodulation::coherent;
    config.decoding = strategy.decoding;
    config.threads = strategy.threads;
    return config;
}

} // namespace gr::chirphop::app
