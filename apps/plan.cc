// SPDX-License-Identifier: GPL-3.0-or-later

#include "command.h"

#include <gnuradio/chirphop/channel_plan.h>

#include "base/require.h"
#include "experiments/spc_capacity.h"
#include "options/options.h"
#include "settings/option_values.h"
#include "terminal/plot.h"
#include "terminal/table.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::chirphop::app {
namespace {

Options plan_options()
{
    Options options("plan",
                    "[airtime|capacity|channels] [OPTIONS]\n\n"
                    "airtime   how long frames last; without --modem, for every modem\n"
                    "capacity  how many devices a LoRa gateway serves, with the best choice of\n"
                    "          single parity check (SPC) coding for each spreading factor\n"
                    "channels  the built-in channel plans, or with --plan one plan's channels",
                    "what");
    options.example("airtime --length 20")
        .example("channels --plan EU868")
        .everyday({"length", "modem", "sf", "bw", "cr", "channels", "interval", "plan", "csv"});
    options.group("Frames")
        .value("length", "BYTES", "payload length (default 33)")
        .value("modem", "NAME",
               "only the frame that the options describe, for one of " + modem_names());
    options.modem_settings(SettingGroup::Use::format);
    options.group("Capacity (also --cr, where 4/4 leaves LoRa's own code out)")
        .value("channels", "N", "the gateway's channels (default 3)")
        .value("interval", "SECONDS", "between one device's frames (default 600)")
        .value("delivery", "SHARE", "of the frames that must arrive (default 0.9)")
        .value("path-loss", "EXPONENT", "of the distance (default 2.65)")
        .value("gains", "DB,...", "SPC's coding gain at SF7 to SF11 (default: by theory)")
        .flag("pure-aloha", "pure ALOHA, instead of slotted ALOHA")
        .value("plot", "FILE.png", "draw the delivery ratio against the number of devices");
    options.group("Channels")
        .value("plan", "NAME|FILE", "the plan whose channels to list, as in EU868");
    options.group("Output").flag("csv", "CSV instead of a table");
    return options;
}

void print_airtimes(const Options& options)
{
    const int length = options.integer("length").value_or(33);
    require(length >= 0 && length <= 255, "the length must be 0 to 255 bytes");
    Table table(options.has("csv"));
    const char* hourly =
        options.has("csv") ? "frames_an_hour_at_1_percent" : "frames_an_hour_at_1%";
    const auto print = [&](const Modem& modem, const Transmitter& format) {
        const double seconds = format.airtime_s(length);
        table.print({{"modem", fmt::format("{:7}", modem.name)},
                     {"mode", fmt::format("{:16}", format.mode)},
                     {"airtime_ms", fmt::format("{:.1f}", 1e3 * seconds)},
                     {"payload_bit_s", fmt::format("{:.1f}", 8 * length / seconds)},
                     {hourly, fmt::format("{}", static_cast<int>(36 / seconds))}});
    };
    if (options.has("modem") || options.has("sf"))
        return print(options.modem(), options.modem().transmitter(options));
    for (const Modem& modem : modems())
        for (const Transmitter& format : modem.usual_formats(options, length))
            print(modem, format);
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
    for (const std::string& line : lines_of(load_plan(*name)))
        print_line(line);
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
    if (what != "airtime" && what != "capacity" && what != "both")
        throw unknown_name("plan", what, {"airtime", "capacity", "channels"});
    if (what != "capacity")
        print_airtimes(options);
    if (what == "both")
        print_line("");
    if (what != "airtime")
        print_capacity(options);
}

} // namespace gr::chirphop::app
