// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/lora_options.h"

#include "core/require.h"

namespace gr::chirphop::app {
namespace {

void add_shared_options(Options& options)
{
    options.value("bw", "HZ", "bandwidth (default 125k)")
        .value("ldro", "auto|off|on", "low data rate optimisation (default auto)")
        .flag("invert-iq", "inverted chirps, as in LoRaWAN downlinks")
        .value("sf6-form", "sx126x|sx127x", "the chip family, for SF6 (default sx126x)")
        .value("spc", "sum|xor", "a parity block across the frame; a stock chip can send xor")
        .flag("implicit", "frames have no header")
        .flag("no-crc", "frames have no payload CRC")
        .flag("long-interleaver", "the SX128x's; needs --implicit, --no-crc and CR 4/6 or 4/8");
}

double bandwidth_from(const Options& options)
{
    return lora::exact_bandwidth_hz(options.hertz("bw").value_or(lora::Format{}.bw_hz));
}

lora::Framing framing_from(const Options& options)
{
    lora::Framing framing;
    framing.ldro = options.choice("ldro", framing.ldro);
    framing.sf6_form = options.choice("sf6-form", framing.sf6_form);
    if (options.has("implicit")) {
        require(options.has("length"), "--implicit needs the payload's --length, in bytes");
        framing.implicit = {options.integer("length").value_or(0),
                            options.choice("cr", lora::CodingRate::cr4_5), !options.has("no-crc"),
                            options.has("long-interleaver")};
        return framing;
    }
    require(!options.has("long-interleaver"), "--long-interleaver needs --implicit");
    for (const char* name : {"length", "cr", "no-crc"})
        if (options.has(name))
            say(fmt::format("--{} counts only with --implicit: a header gives it", name));
    return framing;
}

} // namespace

void add_lora_format_options(Options& options)
{
    options.group("LoRa frame")
        .value("sf", "N", "spreading factor, 5 to 12 (default 7)")
        .value("cr", "4/5", "coding rate, 4/5 to 4/8 (default 4/5)")
        .value("preamble", "N", "up-chirps before the sync word (default 8)")
        .value("sync-word", "0x12", "0x12 private (default), 0x34 LoRaWAN, 0x2b Meshtastic");
    add_shared_options(options);
}

lora::Format lora_format_from(const Options& options)
{
    lora::Format format;
    format.sf = options.integer("sf").value_or(format.sf);
    format.bw_hz = bandwidth_from(options);
    format.cr = options.choice("cr", format.cr);
    format.implicit_header = options.has("implicit");
    format.crc = !options.has("no-crc");
    format.ldro = options.choice("ldro", format.ldro);
    format.preamble = options.integer("preamble").value_or(format.preamble);
    format.sync_word = options.integer("sync-word").value_or(format.sync_word);
    format.invert_iq = options.has("invert-iq");
    format.long_interleaver = options.has("long-interleaver");
    format.sf6_form = options.choice("sf6-form", format.sf6_form);
    format.check();
    return format;
}

void add_lora_listening_options(Options& options)
{
    options.group("LoRa")
        .value("sf", "7,8,...", "spreading factors, from 5 to 12 (default 7-12)")
        .value("sync-word", "0x34|any",
               "only frames with this sync word (default: any, or the plan's)");
    add_shared_options(options);
    options.value("length", "BYTES", "with --implicit: the payload's length")
        .value("cr", "4/5", "with --implicit: the coding rate (default 4/5)");
}

lora::Channel lora_channel_from(const Options& options)
{
    lora::Channel channel;
    channel.bw_hz = bandwidth_from(options);
    if (options.has("sf"))
        channel.sfs = options.integer_list("sf");
    channel.invert_iq = options.has("invert-iq");
    return channel;
}

lora::ReceiverConfig lora_receiver_from(const Options& options)
{
    lora::ReceiverConfig config;
    config.channels = {lora_channel_from(options)};
    if (lower_case(options.text("sync-word").value_or("any")) != "any")
        config.sync_word = options.integer("sync-word");
    config.framing = framing_from(options);
    require(!is_perfect_sync(options), "--sync perfect is only for simulate");
    apply_strategy_options(options, config);
    return config;
}

void add_strategy_options(Options& options)
{
    options.group("Receiver strategy (the defaults are the most sensitive)")
        .value("detect", "sum|2/2",
               "sum evidence over the preamble, or look for L=/L equal symbols")
        .value("sync", "NAME", choices_of<lora::Synchronisation>() + "; in simulate also perfect")
        .value("demod", "NAME", choices_of<lora::Demodulation>() + "; for LR-FHSS sequence, slope")
        .value("zero-padding", "N", "FFT length ratio for fpa and cpa (default 1)")
        .value("decoding", "NAME", choices_of<lora::Decoding>())
        .value("spc-decoder", "NAME", "iterative, erasure")
        .flag("no-cancellation", "do not subtract decoded frames")
        .value("threads", "N", "default: one for each core");
}

bool is_perfect_sync(const Options& options) { return options.text("sync") == "perfect"; }

void apply_strategy_options(const Options& options, lora::ReceiverConfig& config)
{
    if (const std::string rule = options.text("detect").value_or("sum"); rule != "sum") {
        const Words counts = split(rule, '/');
        require(counts.size() == 2, "--detect: '{}' is neither sum nor a rule such as 3/4", rule);
        config.equal_symbols = {to_integer("detect", counts[0]), to_integer("detect", counts[1])};
    }
    if (!is_perfect_sync(options))
        config.synchronisation = options.choice("sync", config.synchronisation);
    config.demodulator.demodulation = options.choice("demod", config.demodulator.demodulation);
    config.demodulator.zero_padding = options.integer("zero-padding").value_or(1);
    config.decoding = options.choice("decoding", config.decoding);
    config.cancellation = !options.has("no-cancellation");
    config.threads = options.integer("threads").value_or(0);
}

std::optional<spc::Form> spc_from(const Options& options)
{
    return options.has("spc") ? std::optional(options.choice("spc", spc::Form::sum)) : std::nullopt;
}

std::shared_ptr<const lora::OuterCode> outer_code_from(const Options& options)
{
    const std::optional<spc::Form> form = spc_from(options);
    return form ? spc::outer_code(*form, options.choice("spc-decoder", spc::Decoder::iterative))
                : nullptr;
}

} // namespace gr::chirphop::app
