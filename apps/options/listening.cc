// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/listening.h"

#include <gnuradio/chirphop/protocol_reader.h>

#include "base/require.h"
#include "text/text.h"

#include <filesystem>
#include <fmt/format.h>

namespace gr::chirphop::app {
namespace {

/// The end of a note on channels that are left out.
std::string lost_modems(const std::vector<ModemConfig>& asked, const Listening& listening)
{
    Words names;
    for (const ModemConfig& modem : asked)
        if (std::none_of(listening.modems.begin(), listening.modems.end(),
                         [&](const ModemConfig& kept) { return kept.name == modem.name; }))
            names.push_back(modem.name);
    return names.empty() ? ""
                         : fmt::format(". That leaves no channel for {}", fmt::join(names, " or "));
}

bool is_lorawan_at_2400_mhz(const std::optional<ChannelPlan>& plan)
{
    return plan && plan->protocol == "lorawan" && plan->channels.count("lora") > 0 &&
           plan->channels.at("lora").front().freq_hz >= 2400e6;
}

} // namespace

void add_recording_options(Options& options)
{
    options.group("Input")
        .value("rate", "HZ", "sample rate, as in 2M (default: from the file's metadata or name)")
        .value("format", "NAME",
               "sample format: cf32, cs16, cs8 or cu8; also cf64, cs32, cu32, cu16 and cs24in32, "
               "with _be for big-endian (default: from the file)")
        .value("center", "HZ",
               "or --centre: the recording's centre frequency, which also overrides its retunes "
               "(default: from the file)");
}

Metadata metadata_from(const Options& options)
{
    Metadata given;
    if (const std::optional<std::string> format = options.text("format"))
        given.format = parse_sample_format(*format);
    given.rate_hz = options.hertz("rate");
    given.center_hz = options.hertz("center");
    return given;
}

void add_listening_options(Options& options)
{
    options.group("Channels")
        .value("freq", "HZ,...", "the channels' centres (default: the input's centre)")
        .value("plan", "NAME|FILE",
               "a network's channels, as in EU868, US915-2, Meshtastic-US or global_conf.json; "
               "auto finds them")
        .value("modem", "NAME,...", modem_names() + " (default: lora, or the plan's)")
        .value("ppm", "N", "the radio's crystal is fast by this much: correct its tuning and rate")
        .flag("show-bad", "also give frames that fail their CRC");
    options.group("Payloads")
        .value("protocol", "NAME",
               fmt::format(
                   "read the payloads as {} (default: the plan's; with --keys auto, else none)",
                   fmt::join(protocol_names(), ", ")))
        .value("keys", "FILE", "your keys for LoRaWAN, Meshtastic and MeshCore");
    options.modem_settings(SettingGroup::Use::listening);
    add_strategy_options(options);
}

void add_strategy_options(Options& options)
{
    options.modem_settings(SettingGroup::Use::strategy)
        .value("threads", "N", "threads to work with (default: one for each core)");
    options.add(air_settings());
}

void keep_piped_plan(Options& options)
{
    const std::string name = options.text("plan").value_or("");
    std::error_code ignored;
    if (std::filesystem::is_fifo(name, ignored))
        options.replace("plan", read_text_file(name) + "\n");
}

std::optional<ChannelPlan> plan_from(const Options& options)
{
    const std::optional<std::string> name = options.text("plan");
    return name && !is_search(options) ? std::optional(load_plan(*name)) : std::nullopt;
}

std::vector<Protocol> protocols_for(const Options& options)
{
    return protocols_from(options, plan_from(options).value_or(ChannelPlan{}).protocol);
}

std::vector<ChannelBand> bands_from(const Options& options)
{
    if (!is_search(options))
        return bands_of(listening_from(options, 0, 0));
    // Most radios pass this much of a rate of 2 MS/s, and it holds every channel of EU868.
    constexpr double usual_search_hz = 1.6e6;
    const std::optional<double> center_hz = options.hertz("center");
    require(center_hz.has_value(),
            "--plan auto needs to know where to tune the radio: give --center, as in 868M");
    return {{center_hz.value_or(0), options.has("rate") ? 0 : usual_search_hz}};
}

double center_of(const Recording& recording, const Options& options)
{
    if (const std::optional<double> known = recording.center_hz())
        return *known;
    if (is_search(options))
        say("the recording's centre is unknown, so the frequencies are offsets from it");
    if (is_search(options) || (!options.has("freq") && !options.has("plan")))
        return 0;
    const std::vector<ChannelBand> bands = bands_from(options);
    const auto all_are = [&](auto test) {
        return std::all_of(bands.begin(), bands.end(),
                           [&](auto& band) { return test(band.freq_hz); });
    };
    if (all_are([&](double hz) { return std::abs(hz) < recording.rate_hz(); })) {
        say("the recording's centre is unknown: taking --freq as offsets from it");
        return 0;
    }
    const double first_hz = bands.front().freq_hz;
    require(all_are([&](double hz) { return hz == first_hz; }),
            "the recording's centre is unknown, so the channels cannot be placed: give --center");
    say("the recording's centre is unknown: taking it as " + hertz(first_hz) +
        ". Give --center if it is not");
    return first_hz;
}

Listening listening_to(const Options& options, const Tuning& tuning, int inputs)
{
    Listening listening = listening_from(options, tuning.rate_hz, tuning.center_hz, inputs);
    // No radio tunes this low, so the unit must have been left out.
    constexpr double min_center_hz = 10e3;
    if (tuning.center_hz > 0 && tuning.center_hz < min_center_hz)
        say(fmt::format("the centre is only {0:g} Hz: for megahertz, give --center {0:g}M",
                        tuning.center_hz));
    if (listening.air.ppm != 0 && tuning.center_hz == 0)
        say("the centre is unknown, so --ppm corrects the rate but not the tuning: give --center");
    if (is_search(options)) {
        say("searching for " + search_scope(listening));
        return listening;
    }
    const std::vector<ModemConfig> asked = listening.modems;
    const std::vector<ChannelBand> left_out = options.has("plan") || options.has("device")
                                                  ? remove_uncovered(listening)
                                                  : std::vector<ChannelBand>{};
    const std::string covered = hertz(tuning.center_hz - tuning.rate_hz / 2) + " to " +
                                hertz(tuning.center_hz + tuning.rate_hz / 2);
    require(!bands_of(listening).empty(),
            "no channel lies within the input, which covers {}: check the channels, --center and "
            "--rate",
            covered);
    if (!left_out.empty())
        say("the input covers only " + covered + ", so these are not heard: " + names_of(left_out) +
            lost_modems(asked, listening));
    if (is_lorawan_at_2400_mhz(plan_from(options)))
        say("LoRaWAN's frames at 2.4 GHz have the long interleaver, which cannot be read: their "
            "headers are only counted");
    return listening;
}

RecordingReceiver::ListeningFor listening_for(const Options& options,
                                              const RecordingSet& recordings)
{
    const int inputs = recordings.size();
    if (recordings.captures().size() == 1)
        return [&options, inputs,
                center_hz = center_of(recordings.first(), options)](const Tuning& tuning) {
            return listening_to(options, {tuning.rate_hz, center_hz}, inputs);
        };
    return [&options, inputs, is_first = true](const Tuning& tuning) mutable {
        Listening listening = listening_from(options, tuning.rate_hz, tuning.center_hz, inputs);
        if (is_search(options) && std::exchange(is_first, false))
            say("searching for " + search_scope(listening));
        return listening;
    };
}

} // namespace gr::chirphop::app
