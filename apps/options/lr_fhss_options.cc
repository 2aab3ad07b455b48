// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/lr_fhss_options.h"

#include "core/require.h"

#include <charconv>

namespace gr::chirphop::app {
namespace {

constexpr auto data_rate_help =
    "LoRaWAN data rate: 8 (default) to 11 in EU868, 5 and 6 in US915, 7 in AU915";

/// The data rate, with the width and the sync word if they are given.
lr_fhss::Format channel_format(const Options& options, bool is_alone)
{
    lr_fhss::Format format = lr_fhss::data_rate(options.text("dr").value_or("8"));
    if (!is_alone)
        return format;
    format.bw_hz = lr_fhss::exact_width_hz(options.hertz("bw").value_or(format.bw_hz));
    if (const std::optional<std::string> word = options.text("sync-word")) {
        const char* end = word->data() + word->size();
        require(word->size() == 10 && lower_case(word->substr(0, 2)) == "0x" &&
                    std::from_chars(word->data() + 2, end, format.sync_word, 16).ptr == end,
                "--sync-word: LR-FHSS's has eight hex digits, as in 0x2c0f7995");
    }
    return format;
}

} // namespace

void add_lr_fhss_format_options(Options& options)
{
    options.group("LR-FHSS frame (also --bw, --sync-word, and --cr 1/3, 1/2, 2/3 or 5/6)")
        .value("dr", "N", data_rate_help)
        .value("headers", "N", "header blocks, 1 to 4 (default: the data rate's)")
        .value("grid", "3.9k|25.4k", "spacing of the hops (default: the data rate's)")
        .flag("no-hopping", "stay on one frequency")
        .value("hop-id", "N", "hop sequence (default 0)")
        .value("device-offset", "N", "in channels of 488 Hz (default 0)");
}

lr_fhss::Format lr_fhss_format_from(const Options& options)
{
    lr_fhss::Format format = channel_format(options, true);
    format.cr = options.choice("cr", format.cr);
    format.headers = options.integer("headers").value_or(format.headers);
    format.grid = options.choice("grid", format.grid);
    format.hopping = !options.has("no-hopping");
    format.hop_sequence_id = options.integer("hop-id").value_or(0);
    format.device_offset = options.integer("device-offset").value_or(0);
    format.check();
    return format;
}

void add_lr_fhss_listening_options(Options& options)
{
    options.group("LR-FHSS (when it is the only modem, also --bw and --sync-word)")
        .value("dr", "N", std::string(data_rate_help) + ". It only sets the channel's width.");
    add_lr_fhss_strategy_options(options);
}

void add_lr_fhss_strategy_options(Options& options)
{
    options.value("caed", "soft|erase|off",
                  "what is done about bits that other frames have hit (default soft)");
}

lr_fhss::ReceiverConfig lr_fhss_receiver_from(const Options& options, bool is_alone)
{
    const lr_fhss::Format format = channel_format(options, is_alone);
    lr_fhss::ReceiverConfig config;
    config.channels = {{0, format.bw_hz}};
    config.sync_word = format.sync_word;
    if (is_alone)
        config.demodulation = options.choice("demod", config.demodulation);
    config.caed = options.choice("caed", config.caed);
    config.cancellation = !options.has("no-cancellation");
    config.threads = options.integer("threads").value_or(0);
    return config;
}

} // namespace gr::chirphop::app
