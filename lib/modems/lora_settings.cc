// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/chirphop/lora/settings.h>

#include <gnuradio/chirphop/lora/receiver.h>

#include "base/require.h"
#include "lora/coding/outer_code.h"
#include "modems/lora_strategy.h"
#include "settings/table.h"

#include <algorithm>
#include <tuple>

namespace gr::chirphop::lora {
namespace {

std::shared_ptr<const OuterCode> outer_code_from(const Settings& settings,
                                                 std::shared_ptr<const OuterCode> code = {})
{
    const spc::Decoder decoder = settings.choice("spc_decoder", spc::Decoder::iterative);
    std::optional<spc::Form> form = parity_from(settings);
    if (!form && code && settings.has("spc_decoder"))
        form = from_name<spc::Form>(code->name());
    if (!form)
        settings.note_unused({"spc_decoder"}, "counts only with --spc");
    return form ? spc::outer_code(*form, decoder) : std::move(code);
}

bool is_word(const Settings& settings, const std::string& keyword, const std::string& word)
{
    return settings.is_text(keyword) && lower_case(settings.text(keyword).value_or("")) == word;
}

/// Python may also give True or False, as the frame record has it.
Ldro ldro_from(const Settings& settings, Ldro otherwise)
{
    if (settings.has("ldro") && !settings.is_text("ldro"))
        return settings.flag("ldro").value_or(false) ? Ldro::on : Ldro::off;
    return settings.choice("ldro", otherwise);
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
    if (is_word(settings, "equal_symbols", "sum"))
        config.equal_symbols.reset();
    else if (const auto rule = settings.ratio("equal_symbols"))
        config.equal_symbols = {rule->first, rule->second};
    if (!is_perfect_sync(settings))
        config.synchronisation = settings.choice("synchronisation", config.synchronisation);
}

void read_reception(const Settings& settings, ReceiverConfig& config)
{
    if (settings.has("sync_word"))
        config.sync_word =
            is_word(settings, "sync_word", "any") ? std::nullopt : settings.integer("sync_word");
    table::read("lora detector", settings, config);
    config.framing = amended(config.framing, settings);
    require(!is_perfect_sync(settings), "perfect synchronisation is only for simulate");
    read_detection(settings, config);
}

/// A paper's receiver takes only the settings that choose among the paper's own variants.
void read_for_paper(const Settings& settings, ReceiverConfig& config)
{
    constexpr int xus_padding = 4; // Xu et al. (2022), 6.3
    const std::string reason = "has no effect on the receiver " + name_of(config.design);
    settings.note_unused({"decoding", "cancellation", "spc_decoder", "interference_removal",
                          "max_offset_hz", "max_drift_hz_s"},
                         reason);
    if (config.design != Design::ameloot) {
        settings.note_unused({"equal_symbols"}, reason);
        if (!is_perfect_sync(settings))
            settings.note_unused({"synchronisation"}, reason);
    }
    const Demodulation demodulation = config.demodulator.demodulation;
    if (config.design != Design::xu)
        settings.note_unused({"demodulation", "zero_padding"}, reason);
    else if (demodulation == Demodulation::coherent || demodulation == Demodulation::noncoherent)
        settings.note_unused({"demodulation"},
                             "must be fpa or cpa for the receiver xu, which now has fpa");
    if (config.design == Design::xu && !settings.has("zero_padding") &&
        config.demodulator.zero_padding == 1)
        config.demodulator.zero_padding = xus_padding;
}

void read_decoding(const Settings& settings, ReceiverConfig& config)
{
    config.demodulator = amended(config.demodulator, settings);
    table::read("lora strategy", settings, config);
    if (config.design != Design::own)
        read_for_paper(settings, config);
}

} // namespace

double bandwidth_from(const Settings& settings)
{
    return exact_bandwidth_hz(settings.hertz("bw_hz").value_or(Format{}.bw_hz));
}

Format amended(Format format, const Settings& settings)
{
    table::read("lora frame", settings, format);
    format.bw_hz = settings.has("bw_hz") ? bandwidth_from(settings) : format.bw_hz;
    format.ldro = ldro_from(settings, format.ldro);
    if (format.sf != 6)
        settings.note_unused({"sf6_form"}, "counts only at SF6");
    format.check();
    return format;
}

std::optional<spc::Form> parity_from(const Settings& settings)
{
    return settings.has("spc") ? std::optional(settings.choice("spc", spc::Form::sum))
                               : std::nullopt;
}

Framing amended(Framing framing, const Settings& settings)
{
    table::read("lora framing", settings, framing);
    framing.ldro = ldro_from(settings, framing.ldro);

    framing.outer_code = outer_code_from(settings, framing.outer_code);
    if (!settings.flag("implicit_header").value_or(framing.implicit.has_value())) {
        framing.implicit.reset();
        settings.refuse({"long_interleaver"}, "needs --implicit");
        settings.note_unused({"length", "cr", "crc", "long_interleaver"},
                             "counts only with --implicit: a header gives it");
        return framing;
    }

    ImplicitHeader unknown;
    unknown.find_length = unknown.find_cr = true;
    ImplicitHeader header = framing.implicit.value_or(unknown);
    table::read("lora framing", settings, header);
    header.find_length &= !settings.has("length");
    header.find_cr &= header.find_length && !settings.has("cr");
    if (header.find_length && (header.long_interleaver || framing.outer_code))
        settings.missing("length", header.long_interleaver ? "long_interleaver" : "spc");
    framing.implicit = header;
    return framing;
}

DemodulatorConfig amended(DemodulatorConfig config, const Settings& settings)
{
    table::read("lora demodulation", settings, config);
    return config;
}

std::vector<Channel> amended(const std::vector<Channel>& before, const Settings& settings)
{
    const bool has_sfs = settings.has("sf");
    const std::vector<int> sfs = settings.integer_list("sf");
    const std::vector<double> widths_hz = widths_from(settings);
    std::vector<std::optional<bool>> inversions{settings.flag("invert_iq")};
    if (settings.flag("both_directions").value_or(false)) {
        inversions = {false, true};
        settings.note_unused({"invert_iq"}, "has no effect beside --both-directions");
    }

    std::vector<Channel> channels;
    const auto add = [&channels](const Channel& channel) {
        if (std::none_of(channels.begin(), channels.end(), [&](const Channel& other) {
                return std::tie(channel.freq_hz, channel.bw_hz, channel.sfs, channel.invert_iq) ==
                       std::tie(other.freq_hz, other.bw_hz, other.sfs, other.invert_iq);
            }))
            channels.push_back(channel);
    };
    for (const std::optional<bool> invert_iq : inversions)
        for (const Channel& own : before)
            for (const double bw_hz : widths_hz.empty() ? std::vector{own.bw_hz} : widths_hz)
                add({own.freq_hz, bw_hz, has_sfs ? sfs : own.sfs,
                     invert_iq.value_or(own.invert_iq)});
    return channels;
}

bool is_perfect_sync(const Settings& settings)
{
    return is_word(settings, "synchronisation", "perfect");
}

ReceiverConfig amended_detector(ReceiverConfig config, const Settings& settings)
{
    config.channels = amended(config.channels, settings);
    read_reception(settings, config);
    return config;
}

ReceiverConfig amended(ReceiverConfig config, const Settings& settings)
{
    config = amended_detector(std::move(config), settings);
    read_decoding(settings, config);
    return config;
}

Format format_from(const Settings& settings) { return amended(Format{}, settings); }

Framing framing_from(const Settings& settings) { return amended(Framing{}, settings); }

DemodulatorConfig demodulator_from(const Settings& settings)
{
    return amended(DemodulatorConfig{}, settings);
}

std::vector<Channel> channels_from(const Settings& settings)
{
    return amended(std::vector{Channel{}}, settings);
}

ReceiverConfig detector_from(const Settings& settings) { return amended_detector({}, settings); }

ReceiverConfig receiver_from(const Settings& settings)
{
    return amended(ReceiverConfig{}, settings);
}

ModemConfig search_from(const Settings& settings)
{
    ReceiverConfig config;
    read_reception(settings, config);
    read_decoding(settings, config);
    require(config.design == Design::own,
            "only our own receiver searches: name the channels instead of the plan auto");
    SearchConfig search;
    search.widths_hz = widths_from(settings);
    if (settings.has("sf"))
        search.sfs = settings.integer_list("sf");
    return search_config(config, search);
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
