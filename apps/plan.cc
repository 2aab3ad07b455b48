// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include "core/multi_receiver.h"
#include "core/require.h"
#include "options/lora_options.h"
#include "options/lr_fhss_options.h"
#include "options/sfusion_options.h"
#include "plans/channel_plan.h"
#include "sim/spc_capacity.h"
#include "terminal/plot.h"
#include "terminal/table.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

Options plan_options()
{
    Options options(
        "plan",
        "[airtime|capacity|channels] [OPTIONS]\n\nairtime: how long frames last; without "
        "--modem, for every modem.\n"
        "capacity: how many devices a LoRa gateway serves, with the best choice of SPC "
        "for each SF.\nchannels: the built-in channel plans, or with --plan one plan's channels.",
        "what");
    options.group("Frames")
        .value("length", "BYTES", "payload length (default 33)")
        .value("modem", "NAME",
               "only the frame that the options below describe: " + choices_of<Modem>());
    add_lora_format_options(options);
    add_lr_fhss_format_options(options);
    add_sfusion_format_options(options);
    options.group("Capacity (also --cr, where 4/4 leaves LoRa's own code out)")
        .value("channels", "N", "default 3")
        .value("interval", "SECONDS", "between one device's frames (default 600)")
        .value("delivery", "SHARE", "of the frames that must arrive (default 0.9)")
        .value("path-loss", "EXPONENT", "default 2.65")
        .value("gains", "DB,...", "SPC's coding gain at SF7 to SF11 (default: by theory)")
        .flag("pure-aloha", "instead of the paper's slotted ALOHA")
        .value("plot", "FILE.png", "draw the delivery ratio against the number of devices");
    options.group("Channels").value("plan", "NAME|FILE", "as in EU868");
    options.group("Output").flag("csv", "CSV instead of a table");
    return options;
}

void print_airtimes(const Options& options)
{
    const int length = options.integer("length").value_or(33);
    require(length >= 0 && length <= 255, "the length must be 0 to 255 bytes");
    Table table(options.has("csv"));
    const auto print = [&](Modem modem, const std::string& mode, double seconds) {
        table.print(
            {{"modem", fmt::format("{:7}", name_of(modem))},
             {"mode", fmt::format("{:16}", mode)},
             {"airtime_ms", fmt::format("{:.1f}", 1e3 * seconds)},
             {"payload_bit_s", fmt::format("{:.1f}", 8 * length / seconds)},
             {"frames_an_hour_at_1_percent", fmt::format("{}", static_cast<int>(36 / seconds))}});
    };
    const auto print_lora = [&](const lora::Format& format, std::optional<spc::Form> form) {
        print(Modem::lora,
              fmt::format("SF{} {}{}", format.sf, name_of(format.cr),
                          form ? " spc " + name_of(*form) : ""),
              form ? spc::airtime_s(*form, format, length) : lora::airtime_s(format, length));
    };
    const auto print_sfusion = [&](const sfusion::Format& format) {
        print(Modem::sfusion,
              fmt::format("SF{}+{} {}", format.sf, format.fusion, name_of(format.cr)),
              sfusion::airtime_s(format, length));
    };

    const Modem modem = options.choice("modem", Modem::lora);
    if (modem == Modem::lr_fhss) {
        const lr_fhss::Format format = lr_fhss_format_from(options);
        require(length <= format.max_payload_bytes(), "this LR-FHSS frame carries at most {} bytes",
                format.max_payload_bytes());
        return print(modem, "rate " + name_of(format.cr), lr_fhss::airtime_s(format, length));
    }
    if (modem == Modem::sfusion)
        return print_sfusion(sfusion_format_from(options));
    lora::Format format = lora_format_from(options);
    if (options.has("modem") || options.has("sf"))
        return print_lora(format, spc_from(options));

    for (format.sf = 7; format.sf <= lora::max_sf; ++format.sf) {
        print_lora(format, std::nullopt);
        print_lora(format, spc::Form::sum);
    }
    for (const std::string rate : {"DR8", "DR9"})
        if (length <= lr_fhss::data_rate(rate).max_payload_bytes())
            print(Modem::lr_fhss, rate, lr_fhss::airtime_s(lr_fhss::data_rate(rate), length));
    for (sfusion::Format fused{12, 1, format.cr, format.bw_hz}; fused.fusion <= sfusion::max_fusion;
         ++fused.fusion)
        if (length <= fused.max_payload_bytes())
            print_sfusion(fused);
}

sim::Network network_from(const Options& options)
{
    sim::Network network;
    network.payload_bytes = options.integer("length").value_or(network.payload_bytes);
    network.parity_bits = options.text("cr") == "4/4"
                              ? 0
                              : 1 + static_cast<int>(options.choice("cr", lora::CodingRate::cr4_5));
    network.channels = options.integer("channels").value_or(network.channels);
    network.interval_s = options.number("interval").value_or(network.interval_s);
    network.path_loss_exponent = options.number("path-loss").value_or(network.path_loss_exponent);
    network.pure_aloha = options.has("pure-aloha");
    network.check();
    const Words given = split(options.text("gains").value_or(",,,,"), ',');
    require(given.size() == 5, "--gains: give five, for SF7 to SF11");
    sim::BySf<double> gains_db{};
    for (int index = 0; index < 5; ++index)
        gains_db[index] =
            given[index].empty() ? network.gain_db(7 + index) : to_number("gains", given[index]);
    network.gains_db = gains_db;
    network.check();
    return network;
}

void print_capacity(const Options& options)
{
    const sim::Network network = network_from(options);
    const double delivery = options.number("delivery").value_or(0.9);
    require(delivery >= 0.01 && delivery <= 0.9999, "--delivery must be 0.01 to 0.9999");
    const std::optional<std::string> picture = options.text("plot");
    if (picture)
        check_plot_path(*picture);

    const double plain = network.capacity(delivery, false);
    const double coded = network.capacity(delivery, true);
    const sim::BySf<bool> choice = network.best_choice(coded);
    Table table(options.has("csv"));
    for (int sf = 7; sf <= lora::max_sf; ++sf) {
        const double rate = choice[sf - 7] ? network.blocks(sf) / (network.blocks(sf) + 1.0) : 1;
        table.print(
            {{"sf", std::to_string(sf)},
             {"blocks", std::to_string(network.blocks(sf))},
             {"spc", choice[sf - 7] ? "on" : "off"},
             {"spc_rate", fmt::format("{:.3f}", rate)},
             {"total_rate", fmt::format("{:.3f}", rate * 4 / (4 + network.parity_bits))},
             {"gain_db", fmt::format("{:.2f}", network.gain_db(sf))},
             {"airtime_ms", fmt::format("{:.1f}", 1e3 * network.airtime_s(sf, choice[sf - 7]))},
             {"share", fmt::format("{:.3f}", network.shares(choice)[sf - 7])},
             {"devices", fmt::format("{:.0f}", coded * network.shares(choice)[sf - 7])}});
    }
    const std::string summary =
        fmt::format("{:.0f} devices without SPC and {:.0f} with it: {:+.0f} %", plain, coded,
                    100 * (coded / plain - 1));
    (options.has("csv") ? say : print_line)(summary);
    if (!picture)
        return;
    nlohmann::json curves;
    for (int step = 0; step <= 20; ++step)
        for (const bool with_spc : {false, true}) {
            const double devices = coded * step / 5;
            nlohmann::json& curve = curves[with_spc ? "the best choice of SPC" : "plain LoRa"];
            curve["x"].push_back(devices);
            curve["y"].push_back(network.delivery(devices, with_spc ? network.best_choice(devices)
                                                                    : sim::BySf<bool>{}));
        }
    draw({{"kind", "curves"},
          {"title", summary},
          {"x", "devices"},
          {"y", "share of frames delivered"},
          {"curves", curves}},
         *picture);
}

void print_channels(const Options& options)
{
    const std::optional<std::string> name = options.text("plan");
    if (!name)
        return print_line(fmt::to_string(fmt::join(builtin_plan_names(), "\n")));
    const ChannelPlan plan = load_plan(*name);
    // In the form of a plan file, to start one's own from.
    if (plan.sync_word)
        print_line(fmt::format("sync-word = {:#04x}", *plan.sync_word));
    if (plan.transmit)
        print_line(fmt::format("transmit = {:.10g}M {:.10g}M", plan.transmit->low_hz / 1e6,
                               plan.transmit->high_hz / 1e6));
    for (const lora::Channel& each : plan.lora)
        print_line(fmt::format("lora = {:.4g}k {}-{} {:.10g}M", each.bw_hz / 1e3, each.sfs.front(),
                               each.sfs.back(), each.freq_hz / 1e6));
    for (const lr_fhss::Channel& each : plan.lr_fhss)
        print_line(fmt::format("lr-fhss = {:.0f}k {:.10g}M", each.bw_hz / 1e3, each.freq_hz / 1e6));
}

} // namespace

void run_plan(const Words& words)
{
    Options options = plan_options();
    if (!options.parse(words))
        return;
    // With no subject, all that the options allow.
    const std::string what = options.text("what").value_or(
        options.has("modem") || options.has("sf") ? "airtime" : "both");
    if (what == "channels" || options.has("plan"))
        return print_channels(options);
    require(what == "airtime" || what == "capacity" || what == "both",
            "unknown plan '{}': choose airtime, capacity or channels", what);
    if (what != "capacity")
        print_airtimes(options);
    if (what == "both")
        print_line("");
    if (what != "airtime")
        print_capacity(options);
}

} // namespace gr::chirphop::app
