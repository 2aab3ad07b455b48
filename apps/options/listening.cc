// SPDX-License-Identifier: GPL-3.0-or-later

#include "options/listening.h"

#include "core/require.h"
#include "options/lora_options.h"
#include "options/lr_fhss_options.h"
#include "options/sfusion_options.h"

namespace gr::chirphop::app {
namespace {

/// Repeats a configuration's one channel at each frequency.
template <typename Config>
Config on_channels(Config config, const std::vector<double>& freqs_hz, const Options& options)
{
    config.channels.resize(freqs_hz.size(), config.channels.front());
    for (std::size_t index = 0; index < freqs_hz.size(); ++index)
        config.channels[index].freq_hz = freqs_hz[index];
    config.show_bad = options.has("show-bad");
    return config;
}

Words modems_from(const Options& options, const std::optional<ChannelPlan>& plan)
{
    Words names = options.list("modem");
    if (!options.has("modem") && (!plan || !plan->lora.empty()))
        names.emplace_back("lora");
    if (!options.has("modem") && plan && !plan->lr_fhss.empty())
        names.emplace_back("lr-fhss");
    return names;
}

void apply_plan(Listening& listening, const ChannelPlan& plan, const Options& options)
{
    for (const char* name : {"freq", "bw", "dr"})
        require(!options.has(name),
                "give --plan or --{}, not both; a plan of your own can have any channels", name);
    std::vector<lora::Channel> chirps = plan.lora;
    for (lora::Channel& channel : chirps) {
        channel.sfs = options.has("sf") ? options.integer_list("sf") : channel.sfs;
        channel.invert_iq = options.has("invert-iq");
    }
    require((!listening.lr_fhss || !plan.lr_fhss.empty()) &&
                (!(listening.lora || listening.sfusion) || !chirps.empty()),
            "the plan has no channel for a modem that --modem names");
    if (listening.lora) {
        listening.lora->channels = chirps;
        if (!options.has("sync-word"))
            listening.lora->sync_word = plan.sync_word;
    }
    if (listening.sfusion)
        listening.sfusion->channels = chirps;
    if (listening.lr_fhss)
        listening.lr_fhss->channels = plan.lr_fhss;
}

} // namespace

void add_recording_options(Options& options)
{
    options.group("Input")
        .value("rate", "HZ", "sample rate, as in 2M (default: from the metadata or the name)")
        .value("format", "cf32|cs16|cs8|cu8", "sample format (default: likewise)")
        .value("center", "HZ", "the recording's centre frequency (default: likewise)");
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
        .value("plan", "NAME|FILE", "a network's channels, as in EU868, US915-2 or Meshtastic-US")
        .value("freq", "HZ,...", "or the channels' centres (default: the input's centre)")
        .value("modem", "NAME,...", choices_of<Modem>() + " (default: lora, or the plan's)")
        .flag("show-bad", "also give frames that fail their CRC");
    add_lora_listening_options(options);
    add_lr_fhss_listening_options(options);
    add_strategy_options(options);
}

std::optional<ChannelPlan> plan_from(const Options& options)
{
    const std::optional<std::string> name = options.text("plan");
    return name ? std::optional(load_plan(*name)) : std::nullopt;
}

Listening listening_from(const Options& options, double center_hz)
{
    const std::optional<ChannelPlan> plan = plan_from(options);
    const std::vector<double> freqs_hz =
        options.has("freq") ? options.hertz_list("freq") : std::vector{center_hz};
    const Words names = modems_from(options, plan);
    Listening listening;
    for (const std::string& name : names) {
        const auto modem = from_name<Modem>(name);
        if (modem == Modem::lora) {
            lora::ReceiverConfig config = lora_receiver_from(options);
            config.framing.outer_code = outer_code_from(options);
            listening.lora = on_channels(config, freqs_hz, options);
        }
        if (modem == Modem::sfusion)
            listening.sfusion = on_channels(sfusion_receiver_from(options), freqs_hz, options);
        if (modem == Modem::lr_fhss)
            listening.lr_fhss =
                on_channels(lr_fhss_receiver_from(options, names.size() == 1), freqs_hz, options);
    }
    if (plan)
        apply_plan(listening, *plan, options);
    return listening;
}

double center_of(const Recording& recording, const Options& options)
{
    if (const std::optional<double> known = recording.center_hz())
        return *known;
    if (!options.has("freq") && !options.has("plan"))
        return 0;
    const std::vector<gateway::Span> spans = gateway::spans_of(listening_from(options, 0));
    const auto all_are = [&](auto test) {
        return std::all_of(spans.begin(), spans.end(),
                           [&](auto& span) { return test(span.freq_hz); });
    };
    if (all_are([&](double hz) { return std::abs(hz) < recording.rate_hz(); })) {
        say("the recording's centre is unknown: taking --freq as offsets from it");
        return 0;
    }
    const double first_hz = spans.front().freq_hz;
    require(all_are([&](double hz) { return hz == first_hz; }),
            "the recording's centre is unknown, so the channels cannot be placed: give --center");
    say("the recording's centre is unknown: taking it as " + hertz(first_hz) +
        ". Give --center if it is not");
    return first_hz;
}

void set_input(Listening& listening, const Options& options, const gateway::Tuning& tuning,
               int inputs)
{
    const std::vector<gateway::Span> left_out = options.has("plan") || options.has("device")
                                                    ? gateway::remove_uncovered(listening, tuning)
                                                    : std::vector<gateway::Span>{};
    const std::string covered = hertz(tuning.center_hz - tuning.rate_hz / 2) + " to " +
                                hertz(tuning.center_hz + tuning.rate_hz / 2);
    require(!gateway::spans_of(listening).empty(),
            "no channel lies within the input, which covers {}: check the channels, --center and "
            "--rate",
            covered);
    if (!left_out.empty())
        say("the input covers only " + covered + ", so these are not heard: " + names_of(left_out));
    require(inputs == 1 || listening.lr_fhss || listening.sfusion,
            "several inputs need --modem lr-fhss or sfusion: LoRa takes one");

    for_each_modem(listening, [&](auto& config) {
        if (config) {
            config->rate_hz = tuning.rate_hz;
            config->center_hz = tuning.center_hz;
        }
    });
    if (listening.sfusion)
        listening.sfusion->inputs = inputs;
    if (listening.lr_fhss)
        listening.lr_fhss->antennas = inputs;
}

std::string names_of(const std::vector<gateway::Span>& spans)
{
    std::string text;
    for (const gateway::Span& span : spans)
        text += fmt::format("{}{} ({:.4g} kHz)", text.empty() ? "" : ", ", hertz(span.freq_hz),
                            span.bw_hz / 1e3);
    return text;
}

} // namespace gr::chirphop::app
