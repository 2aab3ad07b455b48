// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/settings.h>

#include <gnuradio/chirphop/lora/receiver.h>

#include "core/require.h"
#include "lora/strategy.h"

#include <algorithm>

namespace gr::chirphop::lora {
namespace {

std::shared_ptr<const OuterCode> outer_code_from(const Settings& settings)
{
    const spc::Decoder decoder = settings.choice("spc_decoder", spc::Decoder::iterative);
    const std::optional<spc::Form> form = parity_from(settings);
    return form ? spc::outer_code(*form, decoder) : nullptr;
}

/// Each exact width once.
std::vector<double> widths_from(const Settings& settings)
{
    std::vector<double> widths_hz;
    for (const double label_hz : settings.hertz_list("bw_hz"))
        if (const double bw_hz = exact_bandwidth_hz(label_hz);
            std::count(widths_hz.begin(), widths_hz.end(), bw_hz) == 0)
            widths_hz.push_back(bw_hz);
    return widths_hz;
}

void read_detection(const Settings& settings, ReceiverConfig& config)
{
    if (settings.text("equal_symbols") != "sum")
        if (const auto rule = settings.ratio("equal_symbols"))
            config.equal_symbols = {rule->first, rule->second};
    if (!is_perfect_sync(settings))
        config.synchronisation = settings.choice("synchronisation", config.synchronisation);
}

void read_reception(const Settings& settings, ReceiverConfig& config)
{
    if (lower_case(settings.text("sync_word").value_or("any")) != "any")
        config.sync_word = settings.integer("sync_word");
    config.framing = framing_from(settings);
    require(!is_perfect_sync(settings), "perfect synchronisation is only for simulate");
    read_detection(settings, config);
}

void read_decoding(const Settings& settings, ReceiverConfig& config)
{
    config.demodulator = demodulator_from(settings);
    config.decoding = settings.choice("decoding", config.decoding);
    config.cancellation = settings.flag("cancellation").value_or(config.cancellation);
}

} // namespace

double bandwidth_from(const Settings& settings)
{
    return exact_bandwidth_hz(settings.hertz("bw_hz").value_or(Format{}.bw_hz));
}

Format format_from(const Settings& settings)
{
    Format format;
    format.sf = settings.integer("sf").value_or(format.sf);
    format.bw_hz = bandwidth_from(settings);
    format.cr = settings.choice("cr", format.cr);
    format.implicit_header = settings.flag("implicit_header").value_or(format.implicit_header);
    format.crc = settings.flag("crc").value_or(format.crc);
    format.ldro = settings.choice("ldro", format.ldro);
    format.preamble = settings.integer("preamble").value_or(format.preamble);
    format.sync_word = settings.integer("sync_word").value_or(format.sync_word);
    format.invert_iq = settings.flag("invert_iq").value_or(format.invert_iq);
    format.long_interleaver = settings.flag("long_interleaver").value_or(format.long_interleaver);
    format.sf6_form = settings.choice("sf6_form", format.sf6_form);
    format.check();
    return format;
}

std::optional<spc::Form> parity_from(const Settings& settings)
{
    return settings.has("spc") ? std::optional(settings.choice("spc", spc::Form::sum))
                               : std::nullopt;
}

Framing framing_from(const Settings& settings)
{
    Framing framing;
    framing.ldro = settings.choice("ldro", framing.ldro);
    framing.sf6_form = settings.choice("sf6_form", framing.sf6_form);
    framing.outer_code = outer_code_from(settings);
    if (!settings.flag("implicit_header").value_or(false)) {
        settings.refuse({"long_interleaver"}, "needs --implicit");
        settings.note_unused({"length", "cr", "crc", "long_interleaver"},
                             "counts only with --implicit: a header gives it");
        return framing;
    }

    ImplicitHeader header{settings.integer("length").value_or(0)};
    header.cr = settings.choice("cr", header.cr);
    header.crc = settings.flag("crc").value_or(header.crc);
    header.long_interleaver = settings.flag("long_interleaver").value_or(header.long_interleaver);
    header.find_length = !settings.has("length");
    header.find_cr = header.find_length && !settings.has("cr");
    if (header.find_length && (header.long_interleaver || framing.outer_code))
        settings.missing("length", header.long_interleaver ? "long_interleaver" : "spc");
    framing.implicit = header;
    return framing;
}

DemodulatorConfig demodulator_from(const Settings& settings)
{
    DemodulatorConfig config;
    config.demodulation = settings.choice("demodulation", config.demodulation);
    config.zero_padding = settings.integer("zero_padding").value_or(config.zero_padding);
    return config;
}

std::vector<Channel> channels_from(const Settings& settings)
{
    Channel channel;
    if (settings.has("sf"))
        channel.sfs = settings.integer_list("sf");
    std::vector<double> widths_hz = widths_from(settings);
    if (widths_hz.empty())
        widths_hz.push_back(channel.bw_hz);
    std::vector<bool> inversions{settings.flag("invert_iq").value_or(false)};
    if (settings.flag("both_directions").value_or(false))
        inversions = {false, true};

    std::vector<Channel> channels;
    for (const bool invert_iq : inversions)
        for (const double bw_hz : widths_hz)
            channels.push_back({0, bw_hz, channel.sfs, invert_iq});
    return channels;
}

bool is_perfect_sync(const Settings& settings)
{
    return settings.text("synchronisation") == "perfect";
}

ReceiverConfig detector_from(const Settings& settings)
{
    ReceiverConfig config;
    config.channels = channels_from(settings);
    read_reception(settings, config);
    return config;
}

ModemConfig search_from(const Settings& settings)
{
    ReceiverConfig config;
    read_reception(settings, config);
    read_decoding(settings, config);
    SearchConfig search;
    search.widths_hz = widths_from(settings);
    if (settings.has("sf"))
        search.sfs = settings.integer_list("sf");
    return search_config(config, search);
}

ReceiverConfig receiver_from(const Settings& settings)
{
    ReceiverConfig config = detector_from(settings);
    read_decoding(settings, config);
    return config;
}

ReceiverConfig strategy_from(const Settings& settings)
{
    ReceiverConfig config;
    config.framing.outer_code = outer_code_from(settings);
    read_detection(settings, config);
    read_decoding(settings, config);
    return config;
}

} // namespace gr::chirphop::lora
